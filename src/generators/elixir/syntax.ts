import { stringLiteral } from "../literals.js";
import { wrapMarkdown } from "../prose/comments.js";

/** Prints Elixir as `mix format` would leave it. */

const MAX_LINE_WIDTH = 98;

/** Code, a list, or a keyword list. A key whose value is undefined is left out. */
export type Term = string | Term[] | KeywordList;
export interface KeywordList {
  pairs: [key: string, value: Term | undefined][];
}

export function elixirString(text: string): string {
  return stringLiteral(text).replaceAll("#{", "\\#{");
}

const pad = (depth: number): string => " ".repeat(depth);

function getEntries(term: Term[] | KeywordList): [lead: string, value: Term][] {
  if (Array.isArray(term)) return term.map((item) => ["", item]);
  return term.pairs.flatMap(([key, value]): [string, Term][] =>
    value === undefined ? [] : [[`${key}: `, value]],
  );
}

function printTermInline(term: Term): string {
  return typeof term === "string"
    ? term
    : `[${getEntries(term)
        .map(([lead, value]) => lead + printTermInline(value))
        .join(", ")}]`;
}

/** A list stays on one line if it fits, and otherwise has a line for each entry. */
export function printTerm(lead: string, term: Term, depth: number, tail = ""): string[] {
  const line = pad(depth) + lead + printTermInline(term) + tail;
  if (line.length <= MAX_LINE_WIDTH) return [line];
  if (typeof term === "string")
    return lead.endsWith(": ")
      ? [pad(depth) + lead.trimEnd(), pad(depth + 2) + term + tail]
      : [line];
  const entries = getEntries(term);
  const inner = entries.flatMap(([key, value], at) =>
    printTerm(key, value, depth + 2, at < entries.length - 1 ? "," : ""),
  );
  return [`${pad(depth)}${lead}[`, ...inner, `${pad(depth)}]${tail}`];
}

/** The alternatives of a type. One that is a list of others is a list type. */
export type TypeSpec = (string | TypeSpec)[];

const printTypeInline = (spec: TypeSpec): string =>
  spec.map((each) => (typeof each === "string" ? each : `[${printTypeInline(each)}]`)).join(" | ");

/** @param step How far a type that does not fit is indented below its lead. */
export function printType(
  lead: string,
  spec: TypeSpec,
  depth: number,
  step: number,
  tail = "",
): string[] {
  const line = `${pad(depth)}${lead} ${printTypeInline(spec)}`;
  if (line.length + tail.length <= MAX_LINE_WIDTH) return [line + tail];
  const [only, second] = spec;
  const lines =
    Array.isArray(only) && !second
      ? [`${pad(depth)}${lead} [`, ...printAlternatives(only, depth + step), `${pad(depth + step - 2)}]`]
      : [pad(depth) + lead, ...printAlternatives(spec, depth + step, tail.length)];
  return lines.with(-1, `${lines.at(-1)}${tail}`);
}

function printAlternatives(spec: TypeSpec, depth: number, spare = 0): string[] {
  const line = pad(depth) + printTypeInline(spec);
  if (line.length + spare <= MAX_LINE_WIDTH) return [line];
  return spec.flatMap((each, at) => {
    const lead = pad(depth) + (at ? "| " : "");
    const whole = lead + printTypeInline([each]);
    if (typeof each === "string" || whole.length <= MAX_LINE_WIDTH) return whole;
    return [`${lead}[`, ...printAlternatives(each, lead.length + 2), `${pad(lead.length)}]`];
  });
}

function printDocAttribute(name: string, markdown: string): string[] {
  const lines = wrapMarkdown(markdown, 94).map((line) => line.replace(/\\|#(?=\{)|"(?="")/g, "\\$&"));
  return [`  @${name} """`, ...lines.map((line) => line && `  ${line}`), '  """'];
}

export function printDefmodule(name: string, docs: string, ...parts: string[][]): string {
  const body = [printDocAttribute("moduledoc", docs), ...parts]
    .filter(({ length }) => length)
    .map((lines) => lines.join("\n"));
  return `defmodule ${name} do\n${body.join("\n\n")}\nend\n`;
}

export function printConstantFunction(name: string, docs: string, type: string, value: Term): string[] {
  const short = `  def ${name}, do: ${printTermInline(value)}`;
  const definition =
    short.length <= MAX_LINE_WIDTH ? [short] : [`  def ${name} do`, ...printTerm("", value, 4), "  end"];
  return [...printDocAttribute("doc", docs), `  @spec ${name}() :: ${type}`, ...definition];
}
