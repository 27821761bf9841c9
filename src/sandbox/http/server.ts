import {
  createServer,
  STATUS_CODES,
  type IncomingMessage,
  type Server,
  type ServerResponse,
} from "node:http";
import type { AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { WebSocketServer } from "ws";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";
import type { SandboxContext } from "../context.js";
import { Subscriber, type StreamHandler } from "../events/subscriber.js";
import { LIMITS } from "../limits.js";
import { XrpcError } from "../xrpc-error.js";
import { ALIAS_HEADER, HTTPS_ALIAS } from "./https-alias-constants.js";
import { parseLocalRequestUrl, setCorsHeaders } from "./origin-checks.js";
import { jsonReply, sendReply, type HttpCall, type Reply } from "./request-response.js";

export interface Router {
  /** Resolves to undefined if the handler has sent the response itself. */
  handleRequest(call: HttpCall): Promise<Reply | undefined>;
  findStream(path: string): StreamHandler | undefined;
}

/** An HTTP and WebSocket server that listens only on loopback. */
export class LoopbackServer {
  private readonly sockets = new WebSocketServer({ noServer: true, maxPayload: LIMITS.jsonBytes });

  private constructor(private readonly server: Server) {}

  static async listen(port: number): Promise<LoopbackServer> {
    const server = createServer();
    await new Promise<void>((resolve, reject) =>
      server.listen(port, "127.0.0.1", resolve).on("error", (error: NodeJS.ErrnoException) => {
        const cause = error.code === "EADDRINUSE" ? "it is in use" : describeError(error);
        reject(
          new UserError(
            `Could not listen on port ${port}: ${cause}. Name another with --port, or 0 for any.`,
          ),
        );
      }),
    );
    return new LoopbackServer(server);
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** @param ready Requests wait until this resolves. */
  serve(context: SandboxContext, router: Router, ready: Promise<unknown>): void {
    const whenReady = (work: () => unknown): void => void ready.then(work, () => {});
    this.server.on("request", (request, response) =>
      whenReady(() =>
        this.handleRequest(context, router, request, response).catch(() => response.destroy()),
      ),
    );
    this.server.on("upgrade", (request, socket, head) => {
      socket.on("error", () => socket.destroy());
      whenReady(() => this.handleUpgrade(context, router, request, socket, head));
    });
  }

  private async handleRequest(
    context: SandboxContext,
    router: Router,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    let call: HttpCall | undefined;
    try {
      const requestUrl = parseLocalRequestUrl(request);
      const isAliased = request.headers[ALIAS_HEADER] !== undefined;
      const url =
        request.headers[ALIAS_HEADER] === HTTPS_ALIAS
          ? new URL(HTTPS_ALIAS + request.url)
          : requestUrl;
      call = { request, response, url, origin: isAliased ? HTTPS_ALIAS : context.url };
      setCorsHeaders(request, response);
      const reply =
        request.method === "OPTIONS" ? { status: 204 } : await router.handleRequest(call);
      if (reply) await sendReply(response, reply);
    } catch (error) {
      const xrpcError = logHttpError(context, error, request, call?.handle);
      if (response.headersSent) response.destroy();
      else await sendReply(response, toErrorReply(xrpcError));
    }
  }

  private handleUpgrade(
    context: SandboxContext,
    router: Router,
    request: IncomingMessage,
    socket: Duplex,
    head: Buffer,
  ): void {
    try {
      const { pathname, searchParams } = parseLocalRequestUrl(request);
      const stream = router.findStream(pathname);
      if (!stream)
        throw new XrpcError(
          "There is no stream here. Those of your own server are not forwarded.",
          "NotFound",
          404,
        );
      if (this.sockets.clients.size >= LIMITS.subscribers)
        throw new XrpcError(
          `There are ${LIMITS.subscribers} subscribers, which is the limit. Close some.`,
          "RateLimitExceeded",
          429,
        );
      const run = stream(context, searchParams);
      this.sockets.handleUpgrade(request, socket, head, (webSocket) => {
        const onStall = (): void =>
          context.activity.log(
            "error",
            `${pathname}: a subscriber read nothing for ${LIMITS.stalledSeconds} seconds, and was cut off.`,
          );
        run(new Subscriber(webSocket, onStall)).catch((error: unknown) => {
          logHttpError(context, error, request);
          webSocket.terminate();
        });
      });
    } catch (error) {
      const { status, error: name, message } = logHttpError(context, error, request);
      const body = JSON.stringify({ error: name, message });
      socket.end(
        `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
      );
    }
  }

  async close(): Promise<void> {
    for (const socket of this.sockets.clients) socket.terminate();
    await new Promise((resolve) => this.server.close(resolve).closeAllConnections());
  }
}

function toErrorReply({ status, headers, error, message, issues }: XrpcError): Reply {
  const faults = issues.map((issue) => ({
    path: issue.path,
    rule: issue.rule,
    message: issue.message,
  }));
  const reply = jsonReply({ error, message, faults: faults.length ? faults : undefined }, status);
  return { ...reply, headers: { ...reply.headers, ...headers } };
}

/** Returns the error to respond with. */
function logHttpError(
  { activity }: SandboxContext,
  error: unknown,
  { url = "" }: IncomingMessage,
  handle?: string,
): XrpcError {
  const cause =
    process.env.TSP_LEXICON_DEBUG && error instanceof Error ? error.stack : describeError(error);
  const xrpcError =
    error instanceof XrpcError
      ? error
      : new XrpcError(`An unexpected fault: ${cause}`, "InternalServerError", 500);
  const endpoint = url.replace(/^\/xrpc\/|\?.*/g, "").slice(0, 200);
  // Every OAuth client gets this error on its first request, and retries.
  if (xrpcError.error !== "use_dpop_nonce")
    activity.log(
      "error",
      `${endpoint}${handle ? ` by ${handle}` : ""}: ${xrpcError.status} ${xrpcError.error}: ${xrpcError.message}`,
    );
  return xrpcError;
}
