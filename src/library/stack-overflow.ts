export const STACK_OVERFLOW_MESSAGE =
  "The sources nest too deeply for the TypeSpec compiler. Look for a template that uses itself with ever larger arguments, or for types inside each other by the hundred, and give some of them defs of their own.";

/** Checks the message, since the compiler wraps errors that pass through a decorator. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /Maximum call stack|too much recursion/i.test(error.message);
}
