import { sanitizeText } from "./sanitize-text.js";

/** Escapes text for use in an element or a double-quoted attribute. */
export function escapeHtml(text: string): string {
  return sanitizeText(text).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}
