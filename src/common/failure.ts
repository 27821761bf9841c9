/** The work cannot go on, for a reason that the message gives in full. */
export class Failure extends Error {}

/** The command was called wrongly. */
export class UsageError extends Error {}
