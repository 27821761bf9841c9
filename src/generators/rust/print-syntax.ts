/** Makes valid Rust identifiers, and prints code as rustfmt would format it. */

import { snakeCase } from "../identifiers.js";
import { wrapMarkdown } from "../prose/doc-comments.js";

const KEYWORDS = new Set(
  `abstract as async await become box break const continue crate do dyn else enum extern false final fn for gen
  if impl in let loop macro match mod move mut override priv pub ref return self static struct super trait true
  try type typeof unsafe unsized use virtual where while yield`.split(/\s+/),
);

const MAX_LINE_WIDTH = 100;
/** rustfmt's limit for the arguments of a call, or the items of an array, on one line. */
const MAX_LIST_WIDTH = 60;

export function toFieldName(key: string): string {
  const name = snakeCase(key, "field");
  if (/^(crate|self|super)$/.test(name)) return `${name}_`;
  return KEYWORDS.has(name) ? `r#${name}` : name;
}

export function toModuleName(segment: string): string {
  const name = snakeCase(segment, "n");
  // The other names are those of our own modules, or of files that are special to Cargo or
  // Windows.
  return KEYWORDS.has(name) ||
    /^(lex|xrpc|lib|main|bin|std|core|con|prn|aux|nul|(com|lpt)\d)$/.test(name)
    ? `${name}_`
    : name;
}

export function printDocComment(markdown: string, marker = "///"): string[] {
  return markdown ? wrapMarkdown(markdown, 92).map((line) => `${marker} ${line}`.trimEnd()) : [];
}

export function indent(lines: string[]): string[] {
  return lines.map((line) => line && `    ${line}`);
}

export function printBlock(head: string, body: string[], suffix = ""): string[] {
  return body.length ? [`${head} {`, ...indent(body), `}${suffix}`] : [`${head} {}${suffix}`];
}

/** Joins the non-empty sections, with a blank line between them. */
export function joinSections(...parts: string[][]): string[] {
  return parts
    .filter(({ length }) => length)
    .flatMap((part, index) => (index ? ["", ...part] : part));
}

/** @param depth The number of levels by which the line will be indented. */
export function fitsOnLine(line: string, depth: number): boolean {
  return depth * 4 + line.length <= MAX_LINE_WIDTH;
}

function printOnePerLine(open: string, items: string[], close: string): string[] {
  return [open, ...indent(items.map((item) => `${item},`)), close];
}

export function printFunction(
  head: string,
  parameters: string[],
  returns: string,
  body: string[],
  depth: number,
): string[] {
  const line = `${head}(${parameters.join(", ")}) -> ${returns} {`;
  return [
    ...(fitsOnLine(line, depth)
      ? [line]
      : printOnePerLine(`${head}(`, parameters, `) -> ${returns} {`)),
    ...indent(body),
    "}",
  ];
}

export function printCall(callee: string, values: string[], depth: number): string[] {
  const line = `${callee}(${values.join(", ")});`;
  const isShort = values.length === 1 || values.join(", ").length <= MAX_LIST_WIDTH;
  return isShort && fitsOnLine(line, depth) ? [line] : printOnePerLine(`${callee}(`, values, ");");
}

export function printArrayStatement(head: string, items: string[], depth: number): string[] {
  const line = `${head} [${items.join(", ")}];`;
  if ((items.length === 1 || items.join(", ").length <= MAX_LIST_WIDTH) && fitsOnLine(line, depth))
    return [line];
  if (items.some(({ length }) => length > 10)) return printOnePerLine(`${head} [`, items, "];");
  const rows: string[] = [];
  for (const item of items) {
    const joined = `${rows.at(-1)} ${item},`;
    if (rows.length && fitsOnLine(`${joined} `, depth + 1)) rows[rows.length - 1] = joined;
    else rows.push(`${item},`);
  }
  return [`${head} [`, ...indent(rows), "];"];
}

/** The value goes on the next line if it fits only there. */
export function printAssignment(head: string, value: string, depth: number): string[] {
  return fitsOnLine(`${head} ${value}`, depth) || !fitsOnLine(value, depth + 1)
    ? [`${head} ${value}`]
    : [head, ...indent([value])];
}
