import { checkShape } from "../check-meta-schema.js";
import { isError, type Finding } from "../findings.js";
import { toOutline, type LexiconOutline } from "../ref-scope.js";
import type { LexiconDocument } from "../types.js";
import type { LexiconCandidate } from "./parse-lexicon.js";

/** The usable part of a lexicon that may be malformed. */
export interface SalvagedLexicon {
  findings: Finding[];
  /** The first error outside the defs, which makes the whole lexicon unusable. */
  fatal?: Finding;
  /** The document holds only the well-formed defs. The outline lists the rest with no kind. */
  lexicon?: LexiconOutline & { document: LexiconDocument };
}

export function salvageValidDefs(candidate: LexiconCandidate): SalvagedLexicon {
  const findings = checkShape(candidate);
  const fatal = findings.find(
    (finding) => isError(finding) && (finding.path[0] !== "defs" || finding.path.length < 2),
  );
  if (fatal) return { findings, fatal };

  const original = candidate as unknown as LexiconDocument;
  const invalidNames = new Set(findings.filter(isError).map(({ path }) => String(path[1])));
  const defs = Object.fromEntries(
    Object.entries(original.defs).filter(([name]) => !invalidNames.has(name)),
  );
  const document = invalidNames.size ? { ...original, defs } : original;
  const { kinds } = toOutline(document);
  const allKinds = new Map(Object.keys(original.defs).map((name) => [name, kinds.get(name)]));
  return { findings, lexicon: { id: original.id, kinds: allKinds, document } };
}
