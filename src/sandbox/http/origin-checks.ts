import type { IncomingMessage, ServerResponse } from "node:http";
import { quoteValue } from "../../common/json.js";
import { XrpcError } from "../xrpc-error.js";

const LOOPBACK = /^(127\.0\.0\.1|\[::1\]|([a-z0-9-]+\.)*localhost)(:\d{1,5})?$/i;

/** Rejects a Host or Origin that is not local: a remote page can make a browser call loopback, even under the page's own host name. */
export function parseLocalRequestUrl({
  headers: { host = "", origin },
  url = "",
}: IncomingMessage): URL {
  if (!LOOPBACK.test(host))
    throw new XrpcError(
      `The Host ${quoteValue(host)} is not this machine. Call the sandbox at 127.0.0.1 or localhost.`,
      "Forbidden",
      403,
    );
  if (origin !== undefined && !LOOPBACK.test(/^https?:\/\/(.*)$/.exec(origin)?.[1] ?? ""))
    throw new XrpcError(
      `The Origin ${quoteValue(origin)} is not this machine. Serve the app from 127.0.0.1 or localhost.`,
      "Forbidden",
      403,
    );
  if (!url.startsWith("/") || !URL.canParse(`http://${host}${url}`))
    throw new XrpcError("The address is malformed.");
  return new URL(`http://${host}${url}`);
}

/** Call this only after `parseLocalRequestUrl` has accepted the origin. */
export function setCorsHeaders({ headers }: IncomingMessage, response: ServerResponse): void {
  response.setHeader("vary", "origin");
  if (!headers.origin) return;
  response.setHeader("access-control-allow-origin", headers.origin);
  response.setHeader("access-control-allow-methods", "GET, HEAD, POST, PUT, DELETE");
  response.setHeader(
    "access-control-allow-headers",
    headers["access-control-request-headers"] ?? "*",
  );
  response.setHeader("access-control-expose-headers", "*");
}
