export type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** JSON starts with an ASCII character, so a zero beside it marks UTF-16 as well as a mark does. */
export function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "utf-16be" : "utf-8";
}

export function stripBom(text: string): string {
  return text.replace(/^\uFEFF+/, "");
}

/** Git may check a file out with other line ends than it was written with. */
export function withUnixLines(text: string): string {
  return text.replaceAll("\r\n", "\n");
}

export function positionIn(text: string, offset: number): Position {
  return positionsIn(text.slice(0, Math.max(0, offset)))(offset);
}

/** For many offsets in one text. */
export function positionsIn(text: string): (offset: number) => Position {
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  return (offset) => {
    const within = Math.max(0, Math.min(offset, text.length));
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= within) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: within - (starts[low] ?? 0) + 1 };
  };
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** As `count`, for a page: `1,000 bytes`. */
export function amount(number: number, noun: string): string {
  return count(number, noun).replace(/^\d+/, number.toLocaleString("en"));
}

/** `a, b, c, and 4 more` */
export function listSome(items: string[], most = 5): string {
  const rest = items.length > most ? `, and ${items.length - most} more` : "";
  return items.slice(0, most).join(", ") + rest;
}

export function withArticle(type: string): string {
  if (/^(bytes|unknown|null)$/.test(type)) return type;
  return `${/^[aeio]/.test(type) ? "an" : "a"} ${type}`;
}

/** An indented line for each of the first few, and one that counts the rest. */
export function linesOfSome<Item>(
  items: Item[],
  most: number,
  describe: (item: Item) => string = String,
): string[] {
  const rest = items.length > most ? [`and ${items.length - most} more`] : [];
  return [...items.slice(0, most).map((item) => describe(item)), ...rest].map(
    (line) => `  ${line}`,
  );
}
