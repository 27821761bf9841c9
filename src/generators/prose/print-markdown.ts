import { sanitizeText, type Block, type Inline, type PageAddress } from "./model.js";

/** Prints prose as Markdown in which nothing is markup but what the model says. It suits MDX too. */
export class MarkdownPrinter {
  /** @param getPageUrl Where a page is. With no pages, as in a doc comment, a link to one is its text. */
  constructor(private readonly getPageUrl?: (page: PageAddress) => string) {}

  printBlocks(blocks: Block[]): string {
    return blocks
      .map((block) => this.printBlock(block))
      .filter(Boolean)
      .join("\n\n");
  }

  /** All on one line. */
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
        // What would start another kind of block, or a statement in MDX.
        return this.printInline(block.content)
          .trim()
          .replace(/^[#>+=-]/, "\\$&")
          .replace(/^(\d+)([.)])(?= |$)/, "$1\\$2")
          .replace(/^(?=(import|export) )./, (letter) => `&#${letter.charCodeAt(0)};`);
      case "quote":
        return this.printBlocks(block.blocks).replace(/^/gm, "> ").replace(/ $/gm, "");
      case "list":
        return block.items
          .map((item, at) => {
            const bullet = block.isOrdered ? `${at + 1}. ` : "- ";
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
        const [fence, gap] = [makeFence(text, 1), /^`|`$/.test(text) ? " " : ""];
        return fence + gap + text + gap + fence;
      }
      case "strong":
        return `**${this.printInline(span.content)}**`;
      case "emphasis":
        return `*${this.printInline(span.content)}*`;
      case "link": {
        const label = this.printInline(span.content);
        const address = typeof span.to === "string" ? span.to : this.getPageUrl?.(span.to);
        if (address === undefined) return label;
        return `[${label}](${address.replace(/[()\\|`"]/g, (char) => `%${char.charCodeAt(0).toString(16)}`)})`;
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

function makeFence(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(least, longest + 1));
}
