import type { ValidationIssue } from "../data/validation-issues.js";

/** A call that the sandbox answers with an XRPC error. */
export class XrpcError extends Error {
  /** What is wrong with a record, for a form to show beside its fields. */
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
