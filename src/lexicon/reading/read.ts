import { parse, printParseErrorCode, type ParseError } from "jsonc-parser";
import { formatPath, isObject, type JsonPath } from "../../common/json.js";
import { encodingOf, positionIn, stripBom, type Position } from "../../common/text.js";
import type { FindingCode } from "../findings.js";
import { isNsid } from "../refs.js";
import { checkShape } from "../shape.js";
import type { LexiconDocument } from "../types.js";

/** Deeper JSON than any real lexicon, and shallow enough for the emitter's own limit. */
const MAX_JSON_DEPTH = 90;

/** The collection that holds published lexicons, and the `$type` of their records. */
export const SCHEMA_COLLECTION = "com.atproto.lexicon.schema";

/** Keys at the top of a file that are no part of its lexicon. */
export const FILE_LABELS = ["$type", "$schema"];

/** Something that says it is a lexicon, before its shape is checked. */
export type Candidate = Record<string, unknown>;

export type Parsed =
  | { kind: "candidate"; candidate: Candidate; text?: string }
  | {
      kind: "other";
      /** It has nothing in it, or only a part of a lexicon, and so is no other tool's file. */
      isHollow?: boolean;
    }
  | {
      kind: "broken";
      problem: string;
      position?: Position;
      /** The id that its text still shows. */
      claimedId?: string;
    };

export interface ShapeIssue {
  path: JsonPath;
  message: string;
}

export function describeShapeIssue({ path, message }: ShapeIssue): string {
  return path.length ? `${formatPath(path)}: ${message}` : message;
}

/** Reads a file as editors and shells save it: UTF-8 or UTF-16, with or without a mark. */
export function parseBytes(bytes: Uint8Array): Parsed {
  const encoding = encodingOf(bytes);
  try {
    return parseText(new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes));
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const problem = `This is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`;
    const position = positionIn(lenient, lenient.indexOf("\uFFFD"));
    return { kind: "broken", problem, position, claimedId: idShownIn(lenient) };
  }
}

export function parseJson(text: string): unknown {
  return JSON.parse(stripBom(text));
}

export function parseText(text: string): Parsed {
  let value: unknown;
  try {
    value = parseJson(text);
  } catch {
    return explainSyntax(stripBom(text));
  }
  const parsed = fromValue(value);
  return parsed.kind === "candidate" ? { ...parsed, text } : parsed;
}

export function isRecordResponse(value: unknown): value is { value: Candidate } {
  return isObject(value) && isObject(value.value) && value.value.$type === SCHEMA_COLLECTION;
}

/** Takes the lexicon out of a record or a `getRecord` response, if it is in one. */
export function fromValue(value: unknown): Parsed {
  const content = isRecordResponse(value) ? value.value : value;
  if (!looksLikeLexicon(content))
    return isHollow(content) ? { kind: "other", isHollow: true } : { kind: "other" };
  if (isTooDeep(content, MAX_JSON_DEPTH)) {
    const problem = `It nests more than ${MAX_JSON_DEPTH} deep. Move inner objects into defs.`;
    return { kind: "broken", problem, claimedId: isNsid(content.id) ? content.id : undefined };
  }
  const candidate = { ...content };
  for (const key of FILE_LABELS) Reflect.deleteProperty(candidate, key);
  return { kind: "candidate", candidate };
}

export function describeBreak({ problem, position }: Extract<Parsed, { kind: "broken" }>): string {
  return position ? `line ${position.line}, column ${position.column}: ${problem}` : problem;
}

function looksLikeLexicon(value: unknown): value is Candidate {
  return isObject(value) && ("lexicon" in value || ("id" in value && "defs" in value));
}

function isHollow(value: unknown): boolean {
  const keys = typeof value === "object" ? Object.keys(value ?? {}) : undefined;
  return keys?.every((key) => /^(id|defs|description|revision)$/.test(key)) ?? false;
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
  } catch {
    // Nested beyond the stack, so it is nothing that we could use.
  }
  const conflict = /^<{7}( |$)/m.exec(text);
  const fault = conflict
    ? {
        problem: "This is not valid JSON (it has a merge conflict). Fix it there.",
        position: positionIn(text, conflict.index),
      }
    : syntaxFaultIn(text);
  return { kind: "broken", ...fault, claimedId: idShownIn(text) };
}

function idShownIn(text: string): string | undefined {
  return [...text.matchAll(/"id"\s*:\s*"([\w.-]+)"/g)].map(([, id]) => id).find(isNsid);
}

/** For text that `JSON.parse` refuses. */
export function syntaxFaultIn(text: string): { problem: string; position: Position } {
  const errors: ParseError[] = [];
  try {
    parse(text, errors, { disallowComments: true });
  } catch {
    // Nested beyond the stack. The errors so far are all there is to say.
  }
  const [error] = errors;
  const cause = printParseErrorCode(error?.error ?? 1)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  const offset = error?.offset ?? 0;
  const before = text.slice(0, offset).trimEnd();
  const comma =
    /[\]}]/.test(text.charAt(offset)) && before.endsWith(",") ? before.length - 1 : undefined;
  return {
    problem: `This is not valid JSON (${comma === undefined ? cause.replace("invalid comment token", "it has a comment") : "it has a trailing comma"}). Fix it there.`,
    position: positionIn(text, comma ?? offset),
  };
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
  ...tolerated: FindingCode[]
): Reading {
  if (parsed.kind === "broken") return { problems: [describeBreak(parsed)], excused: [] };
  const findings = checkShape(parsed.candidate);
  const problems = findings.filter(({ code }) => !tolerated.includes(code)).map(describeShapeIssue);
  const excused = findings.filter(({ code }) => tolerated.includes(code)).map(describeShapeIssue);
  const document = problems.length ? undefined : (parsed.candidate as unknown as LexiconDocument);
  return { document, problems, excused };
}
