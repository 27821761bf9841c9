import { sanitizeText } from "../../common/sanitize-text.js";
import { type Block, type Inline, type PageAddress } from "./formatted-text.js";

/** Prints formatted text as Markdown, escaping all plain text. The output is also valid MDX. */
export class MarkdownPrinter {
  /** @param getPageUrl Without it, as in doc comments, a link to a page is printed as its text. */
  constructor(private readonly getPageUrl?: (page: PageAddress) => string) {}

  printBlocks(blocks: Block[]): string {
    return blocks
      .map((block) => this.printBlock(block))
      .filter(Boolean)
      .join("\n\n");
  }

  /** Prints on a single line. */
  printInline(content: Inline[]): string {
    const merged = content.reduce<Inline[]>((all, next) => {
      const last = all.at(-1);
      if (typeof last === "string" && typeof next === "string") all[all.length - 1] = last + next;
      else all.push(next);
      return all;
    }, []);
    return merged.map((each) => this.printSpan(each)).join("");
  }

  private printBlock(block: Block): string {
    switch (block.kind) {
      case "paragraph":
        // Escape anything that would start another kind of block, or a statement in MDX.
        return this.printInline(block.content)
          .trim()
          .replace(/^[#>+=-]/, "\\$&")
          .replace(/^(\d+)([.)])(?= |$)/, "$1\\$2")
          .replace(/^(?=(import|export) )./, (letter) => `&#${letter.charCodeAt(0)};`);
      case "quote":
        return this.printBlocks(block.blocks).replace(/^/gm, "> ").replace(/ $/gm, "");
      case "list":
        return block.items
          .map((item, index) => {
            const bullet = block.isOrdered ? `${index + 1}. ` : "- ";
            return (
              bullet + this.printBlocks(item).replace(/\n(?!\n)/g, `\n${" ".repeat(bullet.length)}`)
            ).trimEnd();
          })
          .join("\n");
      case "listing": {
        const fence = makeFence(block.text, 3);
        return `${fence}${block.language}\n${sanitizeText(block.text).trimEnd()}\n${fence}`;
      }
    }
  }

  private printSpan(span: Inline): string {
    if (typeof span === "string") return escapeMarkdown(span);
    switch (span.kind) {
      case "code": {
        const text = toOneLine(span.text) || " ";
        const fence = makeFence(text, 1);
        const gap = /^`|`$/.test(text) ? " " : "";
        return fence + gap + text + gap + fence;
      }
      case "strong":
        return `**${this.printInline(span.content)}**`;
      case "emphasis":
        return `*${this.printInline(span.content)}*`;
      case "link": {
        const label = this.printInline(span.content);
        const url = typeof span.to === "string" ? span.to : this.getPageUrl?.(span.to);
        if (url === undefined) return label;
        return `[${label}](${url.replace(/[()\\|`"]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)})`;
      }
    }
  }
}

const toOneLine = (text: string): string => sanitizeText(text).replace(/\s+/g, " ");

function escapeMarkdown(text: string): string {
  return toOneLine(text).replace(
    /[\\`*[\]<{~]|(?<![a-z0-9])_|_(?![a-z0-9])|&(?=#?\w+;)|!$/gi,
    "\\$&",
  );
}

function makeFence(text: string, minLength: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((max, run) => Math.max(max, run.length), 0);
  return "`".repeat(Math.max(minLength, longest + 1));
}
