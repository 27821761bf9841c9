import type { ValidationIssue } from "../../../data/validation-issues.js";

/** The members are copied from the server's error response, so they have its names. */
export class RequestError extends Error {
  error = "";
  faults: Omit<ValidationIssue, "value">[] = [];
}

export async function request<Result>(
  method: string,
  url: string,
  body?: unknown,
  headers: Record<string, string> = {},
): Promise<Result> {
  const isJson = body !== undefined && !(body instanceof Blob);
  const response = await fetch(url, {
    method,
    headers: {
      accept: "application/json",
      ...(isJson && { "content-type": "application/json" }),
      ...headers,
    },
    body: isJson ? JSON.stringify(body) : (body as Blob | undefined),
  }).catch(() => {
    throw new RequestError("The sandbox does not answer. Start it again, and then try again.");
  });
  const result: unknown = await response.json();
  if (!response.ok) throw Object.assign(new RequestError(), result);
  return result as Result;
}
