import {
  request as requestHttp,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type OutgoingHttpHeaders,
} from "node:http";
import { request as requestHttps } from "node:https";
import { brotliDecompressSync, gunzipSync, inflateSync } from "node:zlib";
import { own } from "../../common/json.js";
import { LIMITS } from "../limits.js";
import { XrpcError } from "../xrpc-error.js";
import { readBytes } from "./call.js";

const UNPACKERS = { gzip: gunzipSync, deflate: inflateSync, br: brotliDecompressSync };

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** Without a login or a query, which may hold a secret. */
export function shownUrl(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

/** A request to an address that the user gave. It follows no redirect, and so reaches no other. */
export async function callOut(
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
): Promise<Answer> {
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const send = url.startsWith("https:") ? requestHttps : requestHttp;
      const request = send(
        url,
        { ...options, agent: false, timeout: LIMITS.answerSeconds * 1000 },
        resolve,
      );
      request.on("timeout", () =>
        request.destroy(new Error(`no answer in ${LIMITS.answerSeconds} seconds`)),
      );
      request.on("error", reject).end(body);
    });
    const bytes = await readBytes(response, LIMITS.answerBytes).finally(() => response.destroy());
    const unpack = own(UNPACKERS, response.headers["content-encoding"] ?? "");
    const unpacked = unpack ? unpack(bytes, { maxOutputLength: LIMITS.answerBytes }) : bytes;
    return { status: response.statusCode ?? 502, headers: response.headers, body: unpacked };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new XrpcError(
      `${shownUrl(url)} failed: ${code === "ECONNREFUSED" ? "nothing is listening there" : message.replace(/\.$/, "") || code}.`,
      "UpstreamFailure",
      502,
    );
  }
}
