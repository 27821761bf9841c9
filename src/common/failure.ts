/** The work cannot go on, for a reason that the message gives in full. */
export class Failure extends Error {
  override name = "Failure";

  /** The sandbox is a bundle of its own, with its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== Failure) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && value.name === "Failure";
  }
}

/** The command was called wrongly. */
export class UsageError extends Error {}
