import type { Field, Params } from "../../lexicon/types.js";
import { parseDescription } from "./description.js";
import { limitsInWords } from "./limits.js";
import { flattened, inCode, paragraph, type Inline } from "./model.js";
import { MarkdownPrinter } from "./print-markdown.js";

const printer = new MarkdownPrinter();

function rulesOf(schema: Field | Params): Inline[] {
  const format =
    schema.type === "string" && schema.format
      ? ["In the format ", inCode(schema.format), ". "]
      : [];
  return [...format, ...limitsInWords(schema)];
}

/** A description and the limits of its schema, as Markdown that is safe to render. */
export function describeInMarkdown(
  description: string | undefined,
  schema?: Field | Params,
): string {
  return printer.blocks([
    ...parseDescription(description),
    paragraph(...(schema ? rulesOf(schema) : [])),
  ]);
}

export function describeInOneLine(schema: Field): string {
  return printer
    .inline([...flattened(parseDescription(schema.description)), " ", ...rulesOf(schema)])
    .trim();
}

export function markdownCode(text: string): string {
  return printer.inline([inCode(text)]);
}

/** Breaks the plain paragraphs of some Markdown, but never where a line would start something else. */
export function wrapped(markdown: string, width: number): string[] {
  let isInListing = false;
  return markdown.split("\n").flatMap((line) => {
    if (line.startsWith("```") && !/^`+[^`]+`/.test(line)) isInListing = !isInListing;
    if (isInListing || /^(\s|[->] |\d+\. )/.test(line))
      return line.replaceAll("\t", "  ").trimEnd();
    const lines = [""];
    for (const word of line.split(/ (?=[A-Za-z("'[]|`[^`]|\d[\d,]* )/)) {
      const last = lines.pop() ?? "";
      if (last && last.length + word.length >= width) lines.push(last, word);
      else lines.push(last ? `${last} ${word}` : word);
    }
    return lines;
  });
}
