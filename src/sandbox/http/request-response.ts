import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { describeError } from "../../common/describe-error.js";
import { isObject, type Json } from "../../common/json.js";
import { LIMITS } from "../limits.js";
import { XrpcError } from "../xrpc-error.js";

export interface HttpCall {
  request: IncomingMessage;
  response: ServerResponse;
  /** The URL as the client sees it, which may be the HTTPS alias. */
  url: URL;
  /** The sandbox's URL in DID documents. */
  origin: string;
  /** The caller's handle, once authenticated. */
  handle?: string;
}

export interface Reply {
  status?: number;
  headers?: OutgoingHttpHeaders;
  body?: string | Uint8Array | AsyncIterable<string | Uint8Array>;
}

export function jsonReply(value: unknown, status = 200): Reply {
  return {
    status,
    headers: { "content-type": "application/json; charset=utf-8" },
    body: JSON.stringify(value),
  };
}

/** These stop a browser from running user content as a page of the sandbox. */
export const UNTRUSTED_CONTENT_HEADERS = {
  "x-content-type-options": "nosniff",
  "content-security-policy": "default-src 'none'; sandbox",
};

export async function sendReply(
  response: ServerResponse,
  { status = 200, headers = {}, body = "" }: Reply,
): Promise<void> {
  if (typeof body === "string" || body instanceof Uint8Array)
    return void response
      .writeHead(status, { ...headers, "content-length": Buffer.byteLength(body) })
      .end(body);
  // The pipeline fails only if the client has disconnected.
  await pipeline(body, response.writeHead(status, headers)).catch(() => {});
}

export function getMediaType({ headers }: Pick<IncomingMessage, "headers">): string {
  return headers["content-type"]?.split(";")[0]?.trim().toLowerCase() ?? "";
}

/** Data over the limit is read and discarded, so that the sender can still receive the error response. */
export function readBytes(message: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const rejectAsTooLarge = (): void =>
      reject(
        new XrpcError(
          `The body is over the limit of ${limit.toLocaleString("en")} bytes. Send less.`,
          "PayloadTooLarge",
          413,
        ),
      );
    if (Number(message.headers["content-length"]) > limit) rejectAsTooLarge();
    message.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > limit) rejectAsTooLarge();
      else chunks.push(chunk);
    });
    message.on("end", () => resolve(Buffer.concat(chunks)));
    message.on("error", () => reject(new XrpcError("The body was cut short.")));
  });
}

export async function readJson(request: IncomingMessage): Promise<Record<string, Json>> {
  if (getMediaType(request) !== "application/json")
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
