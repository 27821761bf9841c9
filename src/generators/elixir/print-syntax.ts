/** Prints Elixir as `mix format` would format it. */

import { wrapMarkdown } from "../prose/doc-comments.js";
import { stringLiteral } from "../source-literals.js";

const MAX_LINE_WIDTH = 98;

/** Code, a list, or a keyword list. A key whose value is undefined is left out. */
type Term = string | Term[] | KeywordList;
export interface KeywordList {
  pairs: [key: string, value: Term | undefined][];
}

export function elixirString(text: string): string {
  return stringLiteral(text).replaceAll("#{", "\\#{");
}

const pad = (depth: number): string => " ".repeat(depth);

function getEntries(term: Term[] | KeywordList): [prefix: string, value: Term][] {
  if (Array.isArray(term)) return term.map((item) => ["", item]);
  return term.pairs.flatMap(([key, value]): [string, Term][] =>
    value === undefined ? [] : [[`${key}: `, value]],
  );
}

function printTermInline(term: Term): string {
  if (typeof term === "string") return term;
  const entries = getEntries(term).map(([prefix, value]) => prefix + printTermInline(value));
  return `[${entries.join(", ")}]`;
}

/** A list stays on one line if it fits, and otherwise has a line for each entry. */
export function printTerm(prefix: string, term: Term, depth: number, suffix = ""): string[] {
  const line = pad(depth) + prefix + printTermInline(term) + suffix;
  if (line.length <= MAX_LINE_WIDTH) return [line];
  if (typeof term === "string")
    return prefix.endsWith(": ")
      ? [pad(depth) + prefix.trimEnd(), pad(depth + 2) + term + suffix]
      : [line];
  const entries = getEntries(term);
  const inner = entries.flatMap(([key, value], index) =>
    printTerm(key, value, depth + 2, index < entries.length - 1 ? "," : ""),
  );
  return [`${pad(depth)}${prefix}[`, ...inner, `${pad(depth)}]${suffix}`];
}

/** The alternatives of a union type. A nested array stands for a list type. */
export type TypeSpec = (string | TypeSpec)[];

const printTypeInline = (spec: TypeSpec): string =>
  spec.map((each) => (typeof each === "string" ? each : `[${printTypeInline(each)}]`)).join(" | ");

/** @param step How much further the type is indented if it does not fit beside its prefix. */
export function printType(
  prefix: string,
  spec: TypeSpec,
  depth: number,
  step: number,
  suffix = "",
): string[] {
  const line = `${pad(depth)}${prefix} ${printTypeInline(spec)}`;
  if (line.length + suffix.length <= MAX_LINE_WIDTH) return [line + suffix];
  const [only, second] = spec;
  const lines =
    Array.isArray(only) && !second
      ? [
          `${pad(depth)}${prefix} [`,
          ...printAlternatives(only, depth + step),
          `${pad(depth + step - 2)}]`,
        ]
      : [pad(depth) + prefix, ...printAlternatives(spec, depth + step, suffix.length)];
  return lines.with(-1, `${lines.at(-1)}${suffix}`);
}

function printAlternatives(spec: TypeSpec, depth: number, suffixLength = 0): string[] {
  const line = pad(depth) + printTypeInline(spec);
  if (line.length + suffixLength <= MAX_LINE_WIDTH) return [line];
  return spec.flatMap((each, index) => {
    const prefix = pad(depth) + (index ? "| " : "");
    const oneLine = prefix + printTypeInline([each]);
    if (typeof each === "string" || oneLine.length <= MAX_LINE_WIDTH) return oneLine;
    return [`${prefix}[`, ...printAlternatives(each, prefix.length + 2), `${pad(prefix.length)}]`];
  });
}

function printDocAttribute(name: string, markdown: string): string[] {
  const lines = wrapMarkdown(markdown, 94).map((line) =>
    line.replace(/\\|#(?=\{)|"(?="")/g, "\\$&"),
  );
  return [`  @${name} """`, ...lines.map((line) => line && `  ${line}`), '  """'];
}

export function printDefmodule(name: string, docs: string, ...parts: string[][]): string {
  const body = [printDocAttribute("moduledoc", docs), ...parts]
    .filter(({ length }) => length)
    .map((lines) => lines.join("\n"));
  return `defmodule ${name} do\n${body.join("\n\n")}\nend\n`;
}

export function printConstantFunction(
  name: string,
  docs: string,
  type: string,
  value: Term,
): string[] {
  const oneLine = `  def ${name}, do: ${printTermInline(value)}`;
  const definition =
    oneLine.length <= MAX_LINE_WIDTH
      ? [oneLine]
      : [`  def ${name} do`, ...printTerm("", value, 4), "  end"];
  return [...printDocAttribute("doc", docs), `  @spec ${name}() :: ${type}`, ...definition];
}
