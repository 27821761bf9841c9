/** An error whose message says what to do, so the build prints it without a stack trace. */
export class BuildError extends Error {}
