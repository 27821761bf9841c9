import { isObject, isPathWithin, valueAtPath, type JsonPath } from "../../common/json.js";
import { checkShape } from "../../lexicon/check-meta-schema.js";
import { isError } from "../../lexicon/findings.js";
import { describeShapeIssue, type LexiconCandidate } from "../../lexicon/parsing/parse-lexicon.js";
import type { LexiconDocument } from "../../lexicon/types.js";

/** A part of an earlier version that is not valid Lexicon, and so cannot be compared. */
export interface UnreadablePart {
  lexicon: string;
  /** Empty for the whole lexicon. */
  path: JsonPath;
  error: string;
  value: unknown;
}

export interface ComparablePart {
  /** The lexicon without its unreadable parts. Undefined if nothing is left. */
  document?: LexiconDocument;
  gaps: UnreadablePart[];
}

/** Removes as little of a lexicon as possible to make it well-formed. */
export function extractComparablePart(
  lexicon: string,
  candidate: LexiconCandidate,
): ComparablePart {
  let findings = checkShape(candidate).filter(isError);
  if (findings.length === 0) return { document: candidate as unknown as LexiconDocument, gaps: [] };

  const rest = structuredClone(candidate);
  let gaps: UnreadablePart[] = [];
  for (; findings.length > 0; findings = checkShape(rest).filter(isError)) {
    for (const finding of findings) {
      const path = getRemovablePath(finding.path);
      const error =
        gaps.find((gap) => isPathWithin(gap.path, path))?.error ?? describeShapeIssue(finding);
      if (path.length === 0) return { gaps: [{ lexicon, path, error, value: undefined }] };
      const parent = valueAtPath(rest, path.slice(0, -1));
      if (!isObject(parent)) continue;
      Reflect.deleteProperty(parent, String(path.at(-1)));
      gaps = [
        ...gaps.filter((gap) => !isPathWithin(gap.path, path)),
        { lexicon, path, error, value: valueAtPath(candidate, path) },
      ];
    }
  }
  // Keys outside the defs, such as a description, do not affect data.
  return {
    document: rest as unknown as LexiconDocument,
    gaps: gaps.filter(({ path }) => path[0] === "defs"),
  };
}

/** An item cannot be cut from a list, since the others would move. */
function getRemovablePath(path: JsonPath): JsonPath {
  const index = path.findIndex((step) => typeof step === "number");
  return index === -1 ? path : path.slice(0, index);
}
