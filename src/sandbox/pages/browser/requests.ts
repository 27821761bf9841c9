import type { ValidationIssue } from "../../../data/validation-issues.js";

export class Refused extends Error {
  error = "";
  faults: Omit<ValidationIssue, "value">[] = [];
}

export async function request<Answer>(
  method: string,
  address: string,
  body?: unknown,
  headers: Record<string, string> = {},
): Promise<Answer> {
  const isJson = body !== undefined && !(body instanceof Blob);
  const response = await fetch(address, {
    method,
    headers: {
      accept: "application/json",
      ...(isJson && { "content-type": "application/json" }),
      ...headers,
    },
    body: isJson ? JSON.stringify(body) : (body as Blob | undefined),
  }).catch(() => {
    throw new Refused("The sandbox does not answer. Start it again, and then try again.");
  });
  const answer: unknown = await response.json();
  if (!response.ok) throw Object.assign(new Refused(), answer);
  return answer as Answer;
}
