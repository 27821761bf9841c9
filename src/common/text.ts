export type TextEncoding = "utf-8" | "utf-16le" | "utf-16be";

/** Lines and columns start at 1. */
export interface Position {
  line: number;
  column: number;
}

/**
 * Detects UTF-16 by its BOM, or by a zero byte beside the ASCII character that JSON starts with.
 */
export function detectEncoding([first, second]: Uint8Array): TextEncoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "utf-16be" : "utf-8";
}

export function stripBom(text: string): string {
  return text.replace(/^\uFEFF+/, "");
}

/** Git may check a file out with different line endings than it was written with. */
export function toUnixNewlines(text: string): string {
  return text.replaceAll("\r\n", "\n");
}

export function offsetToPosition(text: string, offset: number): Position {
  return createPositionLookup(text.slice(0, Math.max(0, offset)))(offset);
}

/** Like `offsetToPosition`, but scans the text only once for many offsets. */
export function createPositionLookup(text: string): (offset: number) => Position {
  const lineStarts = [
    0,
    ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
  ];
  return (offset) => {
    const clamped = Math.max(0, Math.min(offset, text.length));
    let low = 0;
    let high = lineStarts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((lineStarts[middle] ?? 0) <= clamped) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: clamped - (lineStarts[low] ?? 0) + 1 };
  };
}

/** Formats a count as in `1 file` or `2 files`. */
export function pluralize(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** Like `pluralize`, with thousands separators: `1,000 bytes`. */
export function pluralizeWithCommas(number: number, noun: string): string {
  return pluralize(number, noun).replace(/^\d+/, number.toLocaleString("en"));
}

/** Formats a list as in `a, b, c, and 4 more`. */
export function formatTruncatedList(items: string[], limit = 5): string {
  const rest = items.length > limit ? `, and ${items.length - limit} more` : "";
  return items.slice(0, limit).join(", ") + rest;
}

export function withArticle(type: string): string {
  if (/^(bytes|unknown|null)$/.test(type)) return type;
  return `${/^[aeio]/.test(type) ? "an" : "a"} ${type}`;
}

/** Returns an indented line for each of the first `limit` items, and one that counts the rest. */
export function formatTruncatedLines<Item>(
  items: Item[],
  limit: number,
  describe: (item: Item) => string = String,
): string[] {
  const rest = items.length > limit ? [`and ${items.length - limit} more`] : [];
  return [...items.slice(0, limit).map((item) => describe(item)), ...rest].map(
    (line) => `  ${line}`,
  );
}
