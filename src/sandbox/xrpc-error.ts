import type { ValidationIssue } from "../data/validation-issues.js";

/** An error that is sent to the client as an XRPC error response. */
export class XrpcError extends Error {
  /** A record's validation issues, which a form shows beside its fields. */
  issues: ValidationIssue[] = [];
  headers: Record<string, string> = {};

  constructor(
    message: string,
    readonly error = "InvalidRequest",
    readonly status = 400,
  ) {
    super(message);
  }
}
