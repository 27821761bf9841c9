import { stringLiteral } from "../literals.js";
import { wrapped } from "../prose/comments.js";

/** Prints Elixir as `mix format` would leave it. */

const WIDTH = 98;

/** Code, a list, or a keyword list. A key whose value is undefined is left out. */
export type Term = string | Term[] | Keywords;
export interface Keywords {
  pairs: [key: string, value: Term | undefined][];
}

export function elixirString(text: string): string {
  return stringLiteral(text).replaceAll("#{", "\\#{");
}

const pad = (depth: number): string => " ".repeat(depth);

function entriesOf(term: Term[] | Keywords): [lead: string, value: Term][] {
  if (Array.isArray(term)) return term.map((item) => ["", item]);
  return term.pairs.flatMap(([key, value]): [string, Term][] =>
    value === undefined ? [] : [[`${key}: `, value]],
  );
}

function oneLine(term: Term): string {
  return typeof term === "string"
    ? term
    : `[${entriesOf(term)
        .map(([lead, value]) => lead + oneLine(value))
        .join(", ")}]`;
}

/** A list stays on one line if it fits, and otherwise has a line for each entry. */
export function termLines(lead: string, term: Term, depth: number, tail = ""): string[] {
  const line = pad(depth) + lead + oneLine(term) + tail;
  if (line.length <= WIDTH) return [line];
  if (typeof term === "string")
    return lead.endsWith(": ")
      ? [pad(depth) + lead.trimEnd(), pad(depth + 2) + term + tail]
      : [line];
  const entries = entriesOf(term);
  const inner = entries.flatMap(([key, value], at) =>
    termLines(key, value, depth + 2, at < entries.length - 1 ? "," : ""),
  );
  return [`${pad(depth)}${lead}[`, ...inner, `${pad(depth)}]${tail}`];
}

/** The alternatives of a type. One that is a list of others is a list type. */
export type TypeSpec = (string | TypeSpec)[];

const typeInOneLine = (spec: TypeSpec): string =>
  spec.map((each) => (typeof each === "string" ? each : `[${typeInOneLine(each)}]`)).join(" | ");

/** @param step How far a type that does not fit is indented below its lead. */
export function typeLines(
  lead: string,
  spec: TypeSpec,
  depth: number,
  step: number,
  tail = "",
): string[] {
  const line = `${pad(depth)}${lead} ${typeInOneLine(spec)}`;
  if (line.length + tail.length <= WIDTH) return [line + tail];
  const [only, second] = spec;
  const lines =
    Array.isArray(only) && !second
      ? [`${pad(depth)}${lead} [`, ...alternatives(only, depth + step), `${pad(depth + step - 2)}]`]
      : [pad(depth) + lead, ...alternatives(spec, depth + step, tail.length)];
  return lines.with(-1, `${lines.at(-1)}${tail}`);
}

function alternatives(spec: TypeSpec, depth: number, spare = 0): string[] {
  const line = pad(depth) + typeInOneLine(spec);
  if (line.length + spare <= WIDTH) return [line];
  return spec.flatMap((each, at) => {
    const lead = pad(depth) + (at ? "| " : "");
    const whole = lead + typeInOneLine([each]);
    if (typeof each === "string" || whole.length <= WIDTH) return whole;
    return [`${lead}[`, ...alternatives(each, lead.length + 2), `${pad(lead.length)}]`];
  });
}

function docAttribute(name: string, markdown: string): string[] {
  const lines = wrapped(markdown, 94).map((line) => line.replace(/\\|#(?=\{)|"(?="")/g, "\\$&"));
  return [`  @${name} """`, ...lines.map((line) => line && `  ${line}`), '  """'];
}

export function defmodule(name: string, docs: string, ...parts: string[][]): string {
  const body = [docAttribute("moduledoc", docs), ...parts]
    .filter(({ length }) => length)
    .map((lines) => lines.join("\n"));
  return `defmodule ${name} do\n${body.join("\n\n")}\nend\n`;
}

export function constantFunction(name: string, docs: string, type: string, value: Term): string[] {
  const short = `  def ${name}, do: ${oneLine(value)}`;
  const definition =
    short.length <= WIDTH ? [short] : [`  def ${name} do`, ...termLines("", value, 4), "  end"];
  return [...docAttribute("doc", docs), `  @spec ${name}() :: ${type}`, ...definition];
}
