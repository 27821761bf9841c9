/** Lexicon has no key for deprecation, so by convention the description states it. */
export function isDeprecated({ description = "" }: { description?: string }): boolean {
  return /^\W*deprecated\b/i.test(description) || /\bDEPRECATED\b/.test(description);
}
