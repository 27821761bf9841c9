import { isError, type Finding } from "../findings.js";
import { checkShape } from "../shape.js";
import { outlineOf, type Outline } from "../surroundings.js";
import type { LexiconDocument } from "../types.js";
import type { Candidate } from "./read.js";

/** What can be understood of a lexicon that may be malformed. */
export interface Salvaged {
  findings: Finding[];
  /** The first fault outside the defs, which leaves nothing to go by. */
  fatal?: Finding;
  /** Its document holds only the well-shaped defs, and the others are of unknown kind. */
  lexicon?: Outline & { document: LexiconDocument };
}

export function salvage(candidate: Candidate): Salvaged {
  const findings = checkShape(candidate);
  const fatal = findings.find(
    (finding) => isError(finding) && (finding.path[0] !== "defs" || finding.path.length < 2),
  );
  if (fatal) return { findings, fatal };

  const whole = candidate as unknown as LexiconDocument;
  const broken = new Set(findings.filter(isError).map(({ path }) => String(path[1])));
  const defs = Object.fromEntries(Object.entries(whole.defs).filter(([name]) => !broken.has(name)));
  const document = broken.size ? { ...whole, defs } : whole;
  const { kinds } = outlineOf(document);
  const all = new Map(Object.keys(whole.defs).map((name) => [name, kinds.get(name)]));
  return { findings, lexicon: { id: whole.id, kinds: all, document } };
}
