import { isObject, isWithin, valueAtPath, type JsonPath } from "../../common/json.js";
import { isError } from "../../lexicon/findings.js";
import { describeShapeIssue, type Candidate } from "../../lexicon/reading/read.js";
import { checkShape } from "../../lexicon/shape.js";
import type { LexiconDocument } from "../../lexicon/types.js";

/** A part of an earlier version that is no Lexicon, and so cannot be compared. */
export interface Gap {
  lexicon: string;
  /** Empty for the whole lexicon. */
  path: JsonPath;
  problem: string;
  value: unknown;
}

export interface Readable {
  /** With the gaps cut out. Undefined if nothing is left. */
  document?: LexiconDocument;
  gaps: Gap[];
}

/** Cuts the smallest parts out of a lexicon that leave it well-shaped. */
export function readablePart(lexicon: string, candidate: Candidate): Readable {
  let faults = checkShape(candidate).filter(isError);
  if (faults.length === 0) return { document: candidate as unknown as LexiconDocument, gaps: [] };

  const rest = structuredClone(candidate);
  let gaps: Gap[] = [];
  for (; faults.length > 0; faults = checkShape(rest).filter(isError)) {
    for (const fault of faults) {
      const path = removablePart(fault.path);
      const problem =
        gaps.find((gap) => isWithin(gap.path, path))?.problem ?? describeShapeIssue(fault);
      if (path.length === 0) return { gaps: [{ lexicon, path, problem, value: undefined }] };
      const holder = valueAtPath(rest, path.slice(0, -1));
      if (!isObject(holder)) continue;
      Reflect.deleteProperty(holder, String(path.at(-1)));
      gaps = [
        ...gaps.filter((gap) => !isWithin(gap.path, path)),
        { lexicon, path, problem, value: valueAtPath(candidate, path) },
      ];
    }
  }
  // What stands beside the defs, such as a description, says nothing of data.
  return {
    document: rest as unknown as LexiconDocument,
    gaps: gaps.filter(({ path }) => path[0] === "defs"),
  };
}

/** An item cannot be cut from a list, since the others would move. */
function removablePart(path: JsonPath): JsonPath {
  const index = path.findIndex((step) => typeof step === "number");
  return index === -1 ? path : path.slice(0, index);
}
