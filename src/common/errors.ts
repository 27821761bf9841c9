/*
 * The words for something that went wrong:
 * - An error stops the work. It is thrown, or kept as a message.
 * - An issue is a place in a JSON value that does not match its schema.
 * - A finding is what a rule or a comparison reports about a well-formed lexicon.
 * - A diagnostic is printed by a build at a place in a file, as in the TypeSpec compiler.
 */

/** An error that the user can fix. Its message is printed as it is, with no stack trace. */
export class UserError extends Error {
  /** Callers of `startSandbox` can see this name, so it must not change. */
  override name = "Failure";

  /** The sandbox is a separate bundle, with its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== UserError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && value.name === "Failure";
  }
}

/** The command line is invalid. The command exits with 2. */
export class UsageError extends Error {}
