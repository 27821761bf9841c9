import { Lexer, type MarkedToken, type Token } from "marked";
import {
  flattened,
  inCode,
  paragraph,
  plainTextOf,
  tamed,
  type Block,
  type Inline,
} from "./model.js";

/** Longer text is shown as it is, since Markdown can take quadratic time. */
const MAX_MARKDOWN_LENGTH = 5000;

/** A description's Markdown. HTML in it stays text, an image becomes a link, and only web and mail links are kept. */
export function parseDescription(description = ""): Block[] {
  const text = tamed(description).trim();
  if (!text) return [];
  const isPlain = /^[a-z][a-z0-9 ,.'()/;-]*$/i.test(text);
  const isUnwieldy = text.length > MAX_MARKDOWN_LENGTH || /([>*_[+-]\s*){30}/.test(text);
  return isPlain || isUnwieldy ? [paragraph(text)] : blocksFrom(Lexer.lex(text, { gfm: true }));
}

/** Its first sentence, with no formatting. */
export function summaryOf(description: string | undefined): string {
  const text = plainTextOf(flattened(parseDescription(description).slice(0, 1))).replace(
    /\s+/g,
    " ",
  );
  const [sentence = ""] = text.split(/(?<=[^.]{12}[.!?]) (?=[A-Z])/);
  return sentence.length > 200 ? tamed(`${sentence.slice(0, 199)}…`) : sentence;
}

function blocksFrom(tokens: Token[]): Block[] {
  return (tokens as MarkedToken[]).flatMap((token): Block | Block[] => {
    switch (token.type) {
      case "space":
      case "hr":
      case "def":
        return [];
      case "paragraph":
      case "text":
        return paragraph(...inlinesFrom(token.tokens ?? [token]));
      case "heading":
        return paragraph({ kind: "strong", content: inlinesFrom(token.tokens) });
      case "blockquote":
        return { kind: "quote", blocks: blocksFrom(token.tokens) };
      case "list":
        return {
          kind: "list",
          isOrdered: token.ordered,
          items: token.items.map((item) => blocksFrom(item.tokens)),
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

function inlinesFrom(tokens: Token[]): Inline[] {
  return (tokens as MarkedToken[]).flatMap((token): Inline | Inline[] => {
    switch (token.type) {
      case "codespan":
        return inCode(token.text);
      case "strong":
        return { kind: "strong", content: inlinesFrom(token.tokens) };
      case "em":
        return { kind: "emphasis", content: inlinesFrom(token.tokens) };
      case "link":
      case "image":
        if (!/^(https?:\/\/|mailto:)[^\s<>]+$/i.test(token.href)) return token.raw;
        return {
          kind: "link",
          to: token.href,
          content: token.text ? inlinesFrom(token.tokens) : [token.href],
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
