import { Lexer, type MarkedToken, type Token } from "marked";
import { sanitizeText } from "../../common/sanitize-text.js";
import {
  flattenBlocks,
  inlineCode,
  paragraph,
  toPlainText,
  type Block,
  type Inline,
} from "./formatted-text.js";

/** Longer text is treated as plain, because parsing Markdown can take quadratic time. */
const MAX_MARKDOWN_LENGTH = 5000;

/**
 * Parses a description as Markdown. HTML stays plain text, images become links, and only web and
 * mail links are kept.
 */
export function parseDescription(description = ""): Block[] {
  const text = sanitizeText(description).trim();
  if (!text) return [];
  const isPlain = /^[a-z][a-z0-9 ,.'()/;-]*$/i.test(text);
  const isSlowToParse = text.length > MAX_MARKDOWN_LENGTH || /([>*_[+-]\s*){30}/.test(text);
  return isPlain || isSlowToParse ? [paragraph(text)] : toBlocks(Lexer.lex(text, { gfm: true }));
}

/** The first sentence of a description, as plain text. */
export function summarizeDescription(description: string | undefined): string {
  const firstBlock = parseDescription(description).slice(0, 1);
  const text = toPlainText(flattenBlocks(firstBlock)).replace(/\s+/g, " ");
  const [sentence = ""] = text.split(/(?<=[^.]{12}[.!?]) (?=[A-Z])/);
  return sentence.length > 200 ? sanitizeText(`${sentence.slice(0, 199)}…`) : sentence;
}

function toBlocks(tokens: Token[]): Block[] {
  return (tokens as MarkedToken[]).flatMap((token): Block | Block[] => {
    // eslint-disable-next-line @typescript-eslint/switch-exhaustiveness-check -- marked's other tokens stay text
    switch (token.type) {
      case "space":
      case "hr":
      case "def":
        return [];
      case "paragraph":
      case "text":
        return paragraph(...toInlines(token.tokens ?? [token]));
      case "heading":
        return paragraph({ kind: "strong", content: toInlines(token.tokens) });
      case "blockquote":
        return { kind: "quote", blocks: toBlocks(token.tokens) };
      case "list":
        return {
          kind: "list",
          isOrdered: token.ordered,
          items: token.items.map((item) => toBlocks(item.tokens)),
        };
      case "code":
        return { kind: "listing", language: "text", text: token.text };
      case "table":
        return { kind: "listing", language: "text", text: token.raw.trim() };
      default:
        return paragraph(token.raw.trim());
    }
  });
}

function toInlines(tokens: Token[]): Inline[] {
  return (tokens as MarkedToken[]).flatMap((token): Inline | Inline[] => {
    // eslint-disable-next-line @typescript-eslint/switch-exhaustiveness-check -- marked's other tokens stay text
    switch (token.type) {
      case "codespan":
        return inlineCode(token.text);
      case "strong":
        return { kind: "strong", content: toInlines(token.tokens) };
      case "em":
        return { kind: "emphasis", content: toInlines(token.tokens) };
      case "link":
      case "image":
        if (!/^(https?:\/\/|mailto:)[^\s<>]+$/i.test(token.href)) return token.raw;
        return {
          kind: "link",
          to: token.href,
          content: token.text ? toInlines(token.tokens) : [token.href],
        };
      case "escape":
        return token.text;
      case "br":
        return "\n";
      default:
        return token.raw;
    }
  });
}
