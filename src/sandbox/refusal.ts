import type { Fault } from "../data/faults.js";

/** A call that the sandbox answers with an XRPC error. */
export class Refusal extends Error {
  /** What is wrong with a record, for a form to show beside its fields. */
  faults: Fault[] = [];
  headers: Record<string, string> = {};

  constructor(
    message: string,
    readonly error = "InvalidRequest",
    readonly status = 400,
  ) {
    super(message);
  }
}
