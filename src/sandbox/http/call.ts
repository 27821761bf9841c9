import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { describeError } from "../../common/describe-error.js";
import { isObject, type Json } from "../../common/json.js";
import { LIMITS } from "../limits.js";
import { XrpcError } from "../xrpc-error.js";

export interface Call {
  request: IncomingMessage;
  response: ServerResponse;
  /** As the caller knows it. */
  url: URL;
  /** The sandbox's address in DID documents. */
  origin: string;
  /** Whose call it is, once that is known. */
  handle?: string;
}

export interface Reply {
  status?: number;
  headers?: OutgoingHttpHeaders;
  body?: string | Uint8Array | AsyncIterable<string | Uint8Array>;
}

export function json(value: unknown, status = 200): Reply {
  return {
    status,
    headers: { "content-type": "application/json; charset=utf-8" },
    body: JSON.stringify(value),
  };
}

/** So that bytes from a user cannot run as a page of the sandbox. */
export const INERT = {
  "x-content-type-options": "nosniff",
  "content-security-policy": "default-src 'none'; sandbox",
};

export async function send(
  response: ServerResponse,
  { status = 200, headers = {}, body = "" }: Reply,
): Promise<void> {
  if (typeof body === "string" || body instanceof Uint8Array)
    return void response
      .writeHead(status, { ...headers, "content-length": Buffer.byteLength(body) })
      .end(body);
  // It fails only when the caller has gone.
  await pipeline(body, response.writeHead(status, headers)).catch(() => {});
}

export function mediaTypeOf({ headers }: Pick<IncomingMessage, "headers">): string {
  return headers["content-type"]?.split(";")[0]?.trim().toLowerCase() ?? "";
}

/** Past the limit, the rest is let through unread, so that the sender gets to see the refusal. */
export function readBytes(message: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (): void =>
      reject(
        new XrpcError(
          `The body is over the limit of ${limit.toLocaleString("en")} bytes. Send less.`,
          "PayloadTooLarge",
          413,
        ),
      );
    if (Number(message.headers["content-length"]) > limit) refuse();
    message.on("data", (chunk: Buffer) =>
      (size += chunk.length) > limit ? refuse() : chunks.push(chunk),
    );
    message.on("end", () => resolve(Buffer.concat(chunks)));
    message.on("error", () => reject(new XrpcError("The body was cut short.")));
  });
}

export async function readJson(request: IncomingMessage): Promise<Record<string, Json>> {
  if (mediaTypeOf(request) !== "application/json")
    throw new XrpcError("The body must be JSON. Send it with Content-Type: application/json.");
  const text = String(await readBytes(request, LIMITS.jsonBytes));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new XrpcError(`The body is not JSON: ${describeError(error)}.`);
  }
  if (!isObject(value)) throw new XrpcError("The body must be a JSON object.");
  return value as Record<string, Json>;
}
