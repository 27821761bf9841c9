/** Formatted text as data. Strings are always plain text, so every printer must escape them. */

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

/** Joins items as in `a, b or c`. */
export function joinWithConjunction(items: Inline[], conjunction = "or"): Inline[] {
  return items.flatMap((item, index) =>
    index === 0 ? [item] : [index === items.length - 1 ? ` ${conjunction} ` : ", ", item],
  );
}

/** Joins blocks into one line, for places such as table cells. */
export function flattenBlocks(blocks: Block[]): Inline[] {
  return blocks.flatMap((block, index) => [...(index ? [" "] : []), ...flattenBlock(block)]);
}

function flattenBlock(block: Block): Inline[] {
  if (block.kind === "paragraph") return block.content;
  if (block.kind === "listing") return [inlineCode(block.text)];
  if (block.kind === "quote") return flattenBlocks(block.blocks);
  return block.items.flatMap((item, index) => [index ? " • " : "• ", ...flattenBlocks(item)]);
}

export function toPlainText(content: Inline[]): string {
  const parts = content.map((span) => {
    if (typeof span === "string") return span;
    return span.kind === "code" ? span.text : toPlainText(span.content);
  });
  return parts.join("");
}
