import { parse, printParseErrorCode, type ParseError } from "jsonc-parser";
import { formatPath, isObject, type JsonPath } from "../../common/json.js";
import { detectEncoding, offsetToPosition, stripBom, type Position } from "../../common/text.js";
import { checkShape } from "../check-meta-schema.js";
import type { FindingCode } from "../findings.js";
import { isNsid } from "../refs.js";
import type { LexiconDocument } from "../types.js";

/** This is deeper than any real lexicon, and shallow enough for the emitter's own limit. */
const MAX_JSON_DEPTH = 90;

/** The collection that holds published lexicons, and the `$type` of their records. */
export const SCHEMA_COLLECTION = "com.atproto.lexicon.schema";

/** Top-level keys of a file that are not part of its lexicon. */
export const FILE_METADATA_KEYS = ["$type", "$schema"];

/** A value that claims to be a lexicon, before its shape is checked. */
export type LexiconCandidate = Record<string, unknown>;

export type ParsedLexicon =
  | { kind: "candidate"; candidate: LexiconCandidate; text?: string }
  | {
      kind: "other";
      /**
       * The file is empty or holds only part of a lexicon, so it does not belong to another tool.
       */
      isEmptyOrPartial?: boolean;
    }
  | {
      kind: "broken";
      error: string;
      position?: Position;
      /** The id that can still be found in the text. */
      claimedId?: string;
    };

export interface ShapeIssue {
  path: JsonPath;
  message: string;
}

export function describeShapeIssue({ path, message }: ShapeIssue): string {
  return path.length ? `${formatPath(path)}: ${message}` : message;
}

/** Parses a file as editors and shells save it: UTF-8 or UTF-16, with or without a BOM. */
export function parseLexiconBytes(bytes: Uint8Array): ParsedLexicon {
  const encoding = detectEncoding(bytes);
  try {
    return parseLexiconText(
      new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes),
    );
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const error = `This is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`;
    const position = offsetToPosition(lenient, lenient.indexOf("\uFFFD"));
    return { kind: "broken", error, position, claimedId: findIdInText(lenient) };
  }
}

export function parseJson(text: string): unknown {
  return JSON.parse(stripBom(text));
}

export function parseLexiconText(text: string): ParsedLexicon {
  let value: unknown;
  try {
    value = parseJson(text);
  } catch {
    return classifyInvalidJson(stripBom(text));
  }
  const parsed = parseLexiconValue(value);
  return parsed.kind === "candidate" ? { ...parsed, text } : parsed;
}

export function isRecordResponse(value: unknown): value is { value: LexiconCandidate } {
  return isObject(value) && isObject(value.value) && value.value.$type === SCHEMA_COLLECTION;
}

/** Takes the lexicon out of a record or a `getRecord` response, if it is in one. */
export function parseLexiconValue(value: unknown): ParsedLexicon {
  const content = isRecordResponse(value) ? value.value : value;
  if (!looksLikeLexicon(content))
    return isEmptyOrPartial(content)
      ? { kind: "other", isEmptyOrPartial: true }
      : { kind: "other" };
  if (isTooDeep(content, MAX_JSON_DEPTH)) {
    const error = `It nests more than ${MAX_JSON_DEPTH} deep. Move inner objects into defs.`;
    return {
      kind: "broken",
      error,
      claimedId: isNsid(content.id) ? content.id : undefined,
    };
  }
  const candidate = { ...content };
  for (const key of FILE_METADATA_KEYS) Reflect.deleteProperty(candidate, key);
  return { kind: "candidate", candidate };
}

export function describeParseError({
  error,
  position,
}: Extract<ParsedLexicon, { kind: "broken" }>): string {
  return position ? `line ${position.line}, column ${position.column}: ${error}` : error;
}

function looksLikeLexicon(value: unknown): value is LexiconCandidate {
  return isObject(value) && ("lexicon" in value || ("id" in value && "defs" in value));
}

function isEmptyOrPartial(value: unknown): boolean {
  const keys = typeof value === "object" ? Object.keys(value ?? {}) : undefined;
  return keys?.every((key) => /^(id|defs|description|revision)$/.test(key)) ?? false;
}

function isTooDeep(value: unknown, maxDepth: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return maxDepth === 0 || Object.values(value).some((child) => isTooDeep(child, maxDepth - 1));
}

function classifyInvalidJson(text: string): ParsedLexicon {
  const errors: ParseError[] = [];
  try {
    // Ignore other files that use comments, such as tsconfig.json.
    const lenient: unknown = parse(text, errors, { allowTrailingComma: true });
    if (errors.length === 0 && !looksLikeLexicon(lenient)) return { kind: "other" };
  } catch {
    // The nesting overflowed the stack, so this cannot be a usable lexicon.
  }
  const conflict = /^<{7}( |$)/m.exec(text);
  const claimedId = findIdInText(text);
  if (!conflict) return { kind: "broken", ...findSyntaxError(text), claimedId };
  const error = "This is not valid JSON (it has a merge conflict). Fix it there.";
  return { kind: "broken", error, position: offsetToPosition(text, conflict.index), claimedId };
}

function findIdInText(text: string): string | undefined {
  return [...text.matchAll(/"id"\s*:\s*"([\w.-]+)"/g)].map(([, id]) => id).find(isNsid);
}

/** Describes and locates the first error in text that `JSON.parse` rejects. */
export function findSyntaxError(text: string): { error: string; position: Position } {
  const errors: ParseError[] = [];
  try {
    parse(text, errors, { disallowComments: true });
  } catch {
    // The nesting overflowed the stack. Use the errors that were found before that.
  }
  const [first] = errors;
  const offset = first?.offset ?? 0;
  const before = text.slice(0, offset).trimEnd();
  const hasTrailingComma = /[\]}]/.test(text.charAt(offset)) && before.endsWith(",");
  const cause = hasTrailingComma
    ? "it has a trailing comma"
    : printParseErrorCode(first?.error ?? 1)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase()
        .replace("invalid comment token", "it has a comment");
  return {
    error: `This is not valid JSON (${cause}). Fix it there.`,
    position: offsetToPosition(text, hasTrailingComma ? before.length - 1 : offset),
  };
}

export interface DocumentResult {
  /** Set only if there are no errors. */
  document?: LexiconDocument;
  errors: string[];
  /** The errors that the caller chose to tolerate. */
  toleratedErrors: string[];
}

/** Returns a well-formed document, or the errors that prevent one. */
export function toDocument(
  parsed: Exclude<ParsedLexicon, { kind: "other" }>,
  ...toleratedCodes: FindingCode[]
): DocumentResult {
  if (parsed.kind === "broken")
    return { errors: [describeParseError(parsed)], toleratedErrors: [] };
  const findings = checkShape(parsed.candidate);
  const errors = findings
    .filter(({ code }) => !toleratedCodes.includes(code))
    .map(describeShapeIssue);
  const toleratedErrors = findings
    .filter(({ code }) => toleratedCodes.includes(code))
    .map(describeShapeIssue);
  const document = errors.length ? undefined : (parsed.candidate as unknown as LexiconDocument);
  return { document, errors, toleratedErrors };
}
