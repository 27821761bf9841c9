import { UserError } from "../common/errors.js";

/** A look-up or a request failed, or must not be made. The message says why, and what to do. */
export class NetworkError extends UserError {}

/** The identity libraries wrap errors in their own. Ours, if one is inside, says the most. */
export function reasonFor(error: unknown): string {
  let innermost = error;
  for (let each = error; each instanceof Error; each = each.cause) {
    if (each instanceof NetworkError) return each.message;
    innermost = each;
  }
  if (!(innermost instanceof Error)) return String(innermost);
  return `${innermost.message || (innermost as NodeJS.ErrnoException).code || innermost.name}.`;
}
