import { parse, printParseErrorCode, type ParseError } from "jsonc-parser";
import type { FindingCode } from "./findings.js";
import { formatPath, isObject } from "./json.js";
import { checkShape } from "./shape.js";
import type { JsonPath, LexiconDocument } from "./types.js";

/** Deeper JSON than any real lexicon, and shallow enough for the emitter's own limit. */
const MAX_JSON_DEPTH = 90;

/** The collection that holds published lexicons, and the `$type` of their records. */
export const SCHEMA_COLLECTION = "com.atproto.lexicon.schema";

/** Something that says it is a lexicon, before its shape is checked. */
export type Candidate = Record<string, unknown>;

export type Parsed =
  | { kind: "candidate"; candidate: Candidate }
  | { kind: "other" }
  | { kind: "broken"; problem: string };

export interface Problem {
  path: JsonPath;
  message: string;
}

export function describeProblem({ path, message }: Problem): string {
  return path.length ? `${formatPath(path)}: ${message}` : message;
}

/** Reads a file as editors and shells save it: UTF-8 or UTF-16, with or without a mark. */
export function parseBytes(bytes: Uint8Array): Parsed {
  const [first, second] = bytes;
  let encoding = "utf-8";
  // JSON starts with an ASCII character, so a zero beside it marks UTF-16 too.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) encoding = "utf-16le";
  else if ((first === 0xfe && second === 0xff) || (first === 0 && second)) encoding = "utf-16be";

  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const place = placeIn(lenient, lenient.indexOf("\uFFFD"));
    const problem = `${place}: This is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`;
    return { kind: "broken", problem };
  }
  return parseText(text);
}

export function parseText(text: string): Parsed {
  const json = text.replace(/^\uFEFF+/, "");
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    return explainSyntax(json);
  }
  return fromValue(value);
}

/** Takes the lexicon out of a record or a `getRecord` response, if it is in one. */
export function fromValue(value: unknown): Parsed {
  const isResponse =
    isObject(value) && isObject(value.value) && value.value.$type === SCHEMA_COLLECTION;
  const content = isResponse ? value.value : value;
  if (!looksLikeLexicon(content)) return { kind: "other" };
  if (isTooDeep(content, MAX_JSON_DEPTH)) {
    const problem = `It nests more than ${MAX_JSON_DEPTH} deep. Move inner objects into defs.`;
    return { kind: "broken", problem };
  }
  const candidate = { ...content };
  delete candidate.$type;
  delete candidate.$schema;
  return { kind: "candidate", candidate };
}

function looksLikeLexicon(value: unknown): value is Candidate {
  return isObject(value) && ("lexicon" in value || ("id" in value && "defs" in value));
}

function isTooDeep(value: unknown, allowed: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return allowed === 0 || Object.values(value).some((child) => isTooDeep(child, allowed - 1));
}

function explainSyntax(text: string): Parsed {
  const errors: ParseError[] = [];
  try {
    // A tsconfig.json with comments is no concern of ours.
    const lenient: unknown = parse(text, errors, { allowTrailingComma: true });
    if (errors.length === 0 && !looksLikeLexicon(lenient)) return { kind: "other" };
    errors.length = 0;
    parse(text, errors, { disallowComments: true });
  } catch {
    // Nested beyond the stack. The errors so far are all there is to say.
  }
  const [error] = errors;
  const cause = printParseErrorCode(error?.error ?? 1)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  const problem = `${placeIn(text, error?.offset ?? 0)}: This is not valid JSON (${cause}). Fix it there.`;
  return { kind: "broken", problem };
}

function placeIn(text: string, offset: number): string {
  const lines = text.slice(0, Math.max(0, offset)).split("\n");
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

export interface Reading {
  /** There only if there are no problems. */
  document?: LexiconDocument;
  problems: string[];
  /** The faults that the caller said it can work with. */
  excused: string[];
}

/** A well-shaped document, or what keeps a file from being one. */
export function toDocument(
  parsed: Exclude<Parsed, { kind: "other" }>,
  tolerated?: FindingCode,
): Reading {
  if (parsed.kind === "broken") return { problems: [parsed.problem], excused: [] };
  const findings = checkShape(parsed.candidate);
  const problems = findings.filter(({ code }) => code !== tolerated).map(describeProblem);
  const excused = findings.filter(({ code }) => code === tolerated).map(describeProblem);
  const document = problems.length ? undefined : (parsed.candidate as unknown as LexiconDocument);
  return { document, problems, excused };
}
