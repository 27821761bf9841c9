/**
 * Normalises line breaks, and replaces the characters that could end a comment early, reorder the
 * surrounding text or fail to encode: controls, bidirectional overrides and lone surrogates.
 */
export function sanitizeText(text: string): string {
  return text
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, "\n")
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, "\uFFFD");
}
