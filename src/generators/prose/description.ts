import { Lexer, type MarkedToken, type Token } from "marked";
import {
  flattenBlocks,
  inlineCode,
  paragraph,
  plainTextOf,
  sanitizeText,
  type Block,
  type Inline,
} from "./model.js";

/** Longer text is shown as it is, since Markdown can take quadratic time. */
const MAX_MARKDOWN_LENGTH = 5000;

/** A description's Markdown. HTML in it stays text, an image becomes a link, and only web and mail links are kept. */
export function parseDescription(description = ""): Block[] {
  const text = sanitizeText(description).trim();
  if (!text) return [];
  const isPlain = /^[a-z][a-z0-9 ,.'()/;-]*$/i.test(text);
  const isUnwieldy = text.length > MAX_MARKDOWN_LENGTH || /([>*_[+-]\s*){30}/.test(text);
  return isPlain || isUnwieldy ? [paragraph(text)] : toBlocks(Lexer.lex(text, { gfm: true }));
}

/** Its first sentence, with no formatting. */
export function summaryOf(description: string | undefined): string {
  const text = plainTextOf(flattenBlocks(parseDescription(description).slice(0, 1))).replace(
    /\s+/g,
    " ",
  );
  const [sentence = ""] = text.split(/(?<=[^.]{12}[.!?]) (?=[A-Z])/);
  return sentence.length > 200 ? sanitizeText(`${sentence.slice(0, 199)}…`) : sentence;
}

function toBlocks(tokens: Token[]): Block[] {
  return (tokens as MarkedToken[]).flatMap((token): Block | Block[] => {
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
