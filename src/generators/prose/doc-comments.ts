import type { Field, Params } from "../../lexicon/types.js";
import { describeConstraints } from "./describe-constraints.js";
import { flattenBlocks, inlineCode, paragraph, type Inline } from "./formatted-text.js";
import { MarkdownPrinter } from "./markdown-printer.js";
import { parseDescription } from "./parse-description.js";

const printer = new MarkdownPrinter();

function describeFormatAndConstraints(schema: Field | Params): Inline[] {
  const format =
    schema.type === "string" && schema.format
      ? ["In the format ", inlineCode(schema.format), ". "]
      : [];
  return [...format, ...describeConstraints(schema)];
}

/** Prints a description and its schema's constraints as Markdown that is safe to render. */
export function describeInMarkdown(
  description: string | undefined,
  schema?: Field | Params,
): string {
  return printer.printBlocks([
    ...parseDescription(description),
    paragraph(...(schema ? describeFormatAndConstraints(schema) : [])),
  ]);
}

export function describeInOneLine(schema: Field): string {
  return printer
    .printInline([
      ...flattenBlocks(parseDescription(schema.description)),
      " ",
      ...describeFormatAndConstraints(schema),
    ])
    .trim();
}

export function markdownCode(text: string): string {
  return printer.printInline([inlineCode(text)]);
}

/** Wraps plain paragraphs, but never before a word that would start another kind of block. */
export function wrapMarkdown(markdown: string, width: number): string[] {
  let isInCodeBlock = false;
  return markdown.split("\n").flatMap((line) => {
    if (line.startsWith("```") && !/^`+[^`]+`/.test(line)) isInCodeBlock = !isInCodeBlock;
    if (isInCodeBlock || /^(\s|[->] |\d+\. )/.test(line))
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
