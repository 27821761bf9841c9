/** Formatted text as data. Strings are always plain text, so whoever prints it escapes them all. */

/** A page of the reference, or a def on it. */
export interface PageAddress {
  nsid: string;
  def?: string;
}

export type Inline =
  | string
  | { kind: "code"; text: string }
  | { kind: "strong" | "emphasis"; content: Inline[] }
  | { kind: "link"; to: string | PageAddress; content: Inline[] };

export type Block =
  | { kind: "paragraph"; content: Inline[] }
  | { kind: "list"; isOrdered?: boolean; items: Block[][] }
  | { kind: "quote"; blocks: Block[] }
  | { kind: "listing"; language: "json" | "sh" | "text"; text: string };

export const inlineCode = (text: string): Inline => ({ kind: "code", text });

export const paragraph = (...content: Inline[]): Block => ({ kind: "paragraph", content });

/** `a, b or c` */
export function joinWithConjunction(items: Inline[], last = "or"): Inline[] {
  return items.flatMap((item, at) =>
    at === 0 ? [item] : [at === items.length - 1 ? ` ${last} ` : ", ", item],
  );
}

/** Blocks run together, for where there is only one line. */
export function flattenBlocks(blocks: Block[]): Inline[] {
  return blocks.flatMap((block, at) => [...(at ? [" "] : []), ...flattenBlock(block)]);
}

function flattenBlock(block: Block): Inline[] {
  if (block.kind === "paragraph") return block.content;
  if (block.kind === "listing") return [inlineCode(block.text)];
  if (block.kind === "quote") return flattenBlocks(block.blocks);
  return block.items.flatMap((item, at) => [at ? " • " : "• ", ...flattenBlocks(item)]);
}

export function plainTextOf(content: Inline[]): string {
  const parts = content.map((each) =>
    typeof each === "string" ? each : each.kind === "code" ? each.text : plainTextOf(each.content),
  );
  return parts.join("");
}

/** Without what could end a comment early, reorder the text around it, or not be encoded. */
export function sanitizeText(text: string): string {
  return text
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, "\n")
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, "\uFFFD");
}
