import {
  request as requestHttp,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type OutgoingHttpHeaders,
} from "node:http";
import { request as requestHttps } from "node:https";
import { brotliDecompressSync, gunzipSync, inflateSync } from "node:zlib";
import { getOwn } from "../../common/json.js";
import { LIMITS } from "../limits.js";
import { XrpcError } from "../xrpc-error.js";
import { readBytes } from "./request-response.js";

const DECOMPRESSORS = { gzip: gunzipSync, deflate: inflateSync, br: brotliDecompressSync };

export interface UpstreamResponse {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** Removes the credentials and the query, which may contain a secret. */
export function redactUrl(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

/** Sends a request to a URL that the user gave. It follows no redirects, so it never contacts another one. */
export async function sendRequest(
  url: string,
  {
    body,
    ...options
  }: {
    method: string;
    headers: OutgoingHttpHeaders;
    body?: Uint8Array | string;
    signal: AbortSignal;
  },
): Promise<UpstreamResponse> {
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const send = url.startsWith("https:") ? requestHttps : requestHttp;
      const request = send(
        url,
        { ...options, agent: false, timeout: LIMITS.responseSeconds * 1000 },
        resolve,
      );
      request.on("timeout", () =>
        request.destroy(new Error(`no answer in ${LIMITS.responseSeconds} seconds`)),
      );
      request.on("error", reject).end(body);
    });
    const bytes = await readBytes(response, LIMITS.responseBytes).finally(() => response.destroy());
    const decompress = getOwn(DECOMPRESSORS, response.headers["content-encoding"] ?? "");
    const decompressed = decompress
      ? decompress(bytes, { maxOutputLength: LIMITS.responseBytes })
      : bytes;
    return { status: response.statusCode ?? 502, headers: response.headers, body: decompressed };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new XrpcError(
      `${redactUrl(url)} failed: ${code === "ECONNREFUSED" ? "nothing is listening there" : message.replace(/\.$/, "") || code}.`,
      "UpstreamFailure",
      502,
    );
  }
}
