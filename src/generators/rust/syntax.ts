import { snakeCase } from "../identifiers.js";
import { wrapped } from "../prose/comments.js";

/** Rust's words, and the few layouts that it takes to print what rustfmt would. */

const KEYWORDS = new Set(
  `abstract as async await become box break const continue crate do dyn else enum extern false final fn for gen
  if impl in let loop macro match mod move mut override priv pub ref return self static struct super trait true
  try type typeof unsafe unsized use virtual where while yield`.split(/\s+/),
);

const WIDTH = 100;
/** Of the arguments of a call, or the items of a list. */
const INNER_WIDTH = 60;

export function fieldName(key: string): string {
  const name = snakeCase(key, "field");
  if (/^(crate|self|super)$/.test(name)) return `${name}_`;
  return KEYWORDS.has(name) ? `r#${name}` : name;
}

export function moduleName(segment: string): string {
  const name = snakeCase(segment, "n");
  // The others name our own modules, or files that mean something to Cargo or Windows.
  return KEYWORDS.has(name) ||
    /^(lex|xrpc|lib|main|bin|std|core|con|prn|aux|nul|(com|lpt)\d)$/.test(name)
    ? `${name}_`
    : name;
}

export function docComment(markdown: string, lead = "///"): string[] {
  return markdown ? wrapped(markdown, 92).map((line) => `${lead} ${line}`.trimEnd()) : [];
}

export function indent(lines: string[]): string[] {
  return lines.map((line) => line && `    ${line}`);
}

export function braced(head: string, body: string[], tail = ""): string[] {
  return body.length ? [`${head} {`, ...indent(body), `}${tail}`] : [`${head} {}${tail}`];
}

/** With a blank line between each two. */
export function spaced(...parts: string[][]): string[] {
  return parts.filter(({ length }) => length).flatMap((part, at) => (at ? ["", ...part] : part));
}

/** @param depth How many levels it will be indented. */
export function fits(line: string, depth: number): boolean {
  return depth * 4 + line.length <= WIDTH;
}

function vertical(open: string, items: string[], close: string): string[] {
  return [open, ...indent(items.map((item) => `${item},`)), close];
}

export function functionItem(
  head: string,
  parameters: string[],
  returns: string,
  body: string[],
  depth: number,
): string[] {
  const line = `${head}(${parameters.join(", ")}) -> ${returns} {`;
  return [
    ...(fits(line, depth) ? [line] : vertical(`${head}(`, parameters, `) -> ${returns} {`)),
    ...indent(body),
    "}",
  ];
}

export function callStatement(callee: string, values: string[], depth: number): string[] {
  const line = `${callee}(${values.join(", ")});`;
  const isShort = values.length === 1 || values.join(", ").length <= INNER_WIDTH;
  return isShort && fits(line, depth) ? [line] : vertical(`${callee}(`, values, ");");
}

export function listStatement(head: string, items: string[], depth: number): string[] {
  const line = `${head} [${items.join(", ")}];`;
  if ((items.length === 1 || items.join(", ").length <= INNER_WIDTH) && fits(line, depth))
    return [line];
  if (items.some(({ length }) => length > 10)) return vertical(`${head} [`, items, "];");
  const rows: string[] = [];
  for (const item of items) {
    const joined = `${rows.at(-1)} ${item},`;
    if (rows.length && fits(`${joined} `, depth + 1)) rows[rows.length - 1] = joined;
    else rows.push(`${item},`);
  }
  return [`${head} [`, ...indent(rows), "];"];
}

/** The value goes on the next line if it fits only there. */
export function assignment(head: string, value: string, depth: number): string[] {
  return fits(`${head} ${value}`, depth) || !fits(value, depth + 1)
    ? [`${head} ${value}`]
    : [head, ...indent([value])];
}
