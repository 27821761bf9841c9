/** Lexicon has no key for it, so by custom the description says so. */
export function isDeprecated({ description = "" }: { description?: string }): boolean {
  return /^\W*deprecated\b/i.test(description) || /\bDEPRECATED\b/.test(description);
}
