import { UserError } from "../common/errors.js";

/** A lookup or request failed, or was unsafe to make. The message says why, and what to do. */
export class NetworkError extends UserError {}

/** The identity libraries wrap errors in their own, so this prefers the message of a nested NetworkError. */
export function describeNetworkError(error: unknown): string {
  let innermost = error;
  for (let each = error; each instanceof Error; each = each.cause) {
    if (each instanceof NetworkError) return each.message;
    innermost = each;
  }
  if (!(innermost instanceof Error)) return String(innermost);
  return `${innermost.message || (innermost as NodeJS.ErrnoException).code || innermost.name}.`;
}
