import type { Body } from "./types.js";

/** Whether a request or response body is JSON with a schema. Any other body is handled as bytes. */
export function isJsonBody(body: Body | undefined): boolean {
  return body?.schema !== undefined && /json$/.test(body.encoding);
}
