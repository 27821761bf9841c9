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
import type { Context } from "../context.js";
import { Subscriber, type Stream } from "../events/subscriber.js";
import { LIMITS } from "../limits.js";
import { XrpcError } from "../xrpc-error.js";
import { json, send, type Call, type Reply } from "./call.js";
import { admit, allowOrigin } from "./guard.js";
import { ALIAS_HEADER, SECURE_ALIAS } from "./secure-alias.js";

export interface Routes {
  /** Undefined once it has answered by itself. */
  answer(call: Call): Promise<Reply | undefined>;
  streamAt(path: string): Stream | undefined;
}

/** HTTP and WebSockets, on loopback alone. */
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

  /** @param ready Calls wait for it. */
  serve(context: Context, routes: Routes, ready: Promise<unknown>): void {
    const whenReady = (work: () => unknown): void => void ready.then(work, () => {});
    this.server.on("request", (request, response) =>
      whenReady(() =>
        this.answer(context, routes, request, response).catch(() => response.destroy()),
      ),
    );
    this.server.on("upgrade", (request, socket, head) => {
      socket.on("error", () => socket.destroy());
      whenReady(() => this.upgrade(context, routes, request, socket, head));
    });
  }

  private async answer(
    context: Context,
    routes: Routes,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    let call: Call | undefined;
    try {
      const asked = admit(request);
      const isAliased = request.headers[ALIAS_HEADER] !== undefined;
      const url =
        request.headers[ALIAS_HEADER] === SECURE_ALIAS
          ? new URL(SECURE_ALIAS + request.url)
          : asked;
      call = { request, response, url, origin: isAliased ? SECURE_ALIAS : context.url };
      allowOrigin(request, response);
      const reply = request.method === "OPTIONS" ? { status: 204 } : await routes.answer(call);
      if (reply) await send(response, reply);
    } catch (error) {
      const {
        status,
        headers,
        error: name,
        message,
        issues: faults,
      } = told(context, error, request, call?.handle);
      const places = faults.map(({ path, rule, message: text }) => ({ path, rule, message: text }));
      const reply = json(
        { error: name, message, faults: places.length ? places : undefined },
        status,
      );
      if (response.headersSent) response.destroy();
      else await send(response, { ...reply, headers: { ...reply.headers, ...headers } });
    }
  }

  private upgrade(
    context: Context,
    routes: Routes,
    request: IncomingMessage,
    socket: Duplex,
    head: Buffer,
  ): void {
    try {
      const { pathname, searchParams } = admit(request);
      const stream = routes.streamAt(pathname);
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
      this.sockets.handleUpgrade(request, socket, head, (opened) => {
        const onStall = (): void =>
          context.activity.tell(
            "refusal",
            `${pathname}: a subscriber read nothing for ${LIMITS.stalledSeconds} seconds, and was cut off.`,
          );
        run(new Subscriber(opened, onStall)).catch((error: unknown) => {
          told(context, error, request);
          opened.terminate();
        });
      });
    } catch (error) {
      const { status, error: name, message } = told(context, error, request);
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

function told(
  { activity }: Context,
  error: unknown,
  { url = "" }: IncomingMessage,
  handle?: string,
): XrpcError {
  const cause =
    process.env.TSP_LEXICON_DEBUG && error instanceof Error ? error.stack : describeError(error);
  const refusal =
    error instanceof XrpcError
      ? error
      : new XrpcError(`An unexpected fault: ${cause}`, "InternalServerError", 500);
  const place = url.replace(/^\/xrpc\/|\?.*/g, "").slice(0, 200);
  // Every OAuth client's first call is answered so, and tried again.
  if (refusal.error !== "use_dpop_nonce")
    activity.tell(
      "refusal",
      `${place}${handle ? ` by ${handle}` : ""}: ${refusal.status} ${refusal.error}: ${refusal.message}`,
    );
  return refusal;
}
