import { extractComparablePart, type ComparablePart } from "../checks/evolution/comparable-part.js";
import {
  compareVersions,
  type CheckedChange,
  type ComparisonPolicy,
  type ComparisonResult,
} from "../checks/evolution/compare-versions.js";
import { isSameJson, quoteValue } from "../common/json.js";
import { parseLexiconValue, type LexiconCandidate } from "../lexicon/parsing/parse-lexicon.js";
import type { LexiconDocument } from "../lexicon/types.js";

/** A published record, with as much of it as can be read as a lexicon. */
export interface PublishedLexicon extends ComparablePart {
  /** The record's value, if it claims to be a lexicon. */
  candidate?: LexiconCandidate;
}

export function parsePublishedRecord(nsid: string, value: unknown): PublishedLexicon {
  const parsed = parseLexiconValue(value);
  const unreadable = (error: string): PublishedLexicon => ({
    gaps: [{ lexicon: nsid, path: [], error, value: undefined }],
  });
  if (parsed.kind !== "candidate")
    return unreadable(parsed.kind === "other" ? "It is not a lexicon." : parsed.error);
  const { candidate } = parsed;
  if (typeof candidate.id === "string" && candidate.id !== nsid)
    return unreadable(`It holds ${quoteValue(candidate.id)}, and its key must be its id.`);
  return { ...extractComparablePart(nsid, candidate), candidate };
}

export type PublishState = "local only" | "in sync" | "changed" | "published only";

export interface PublishStatus {
  nsid: string;
  state: PublishState;
  document?: LexiconDocument;
  /** Why the published record cannot be compared in full. */
  malformed?: string;
  changes: CheckedChange[];
}

/**
 * Compares each local lexicon with its published record.
 * @param vendored The other local lexicons, which refs may point to.
 */
export function compareWithPublished(
  local: LexiconDocument[],
  vendored: LexiconDocument[],
  published: Map<string, PublishedLexicon>,
  policy: ComparisonPolicy,
): { statuses: PublishStatus[]; verdict: ComparisonResult } {
  const byId = new Map(local.map((document) => [document.id, document]));
  const records = [...published.values()];
  const before = [...vendored, ...records.flatMap(({ document }) => document ?? [])];
  // Publishing deletes nothing, so a lexicon that is only published belongs in both versions.
  const after = [...before.filter(({ id }) => !byId.has(id)), ...local];
  const gaps = records.flatMap((record) => record.gaps).filter(({ lexicon }) => byId.has(lexicon));
  const verdict = compareVersions(before, after, { ...policy, gaps });

  const statuses = [...new Set([...byId.keys(), ...published.keys()])]
    .sort()
    .map((nsid): PublishStatus => {
      const document = byId.get(nsid);
      const record = published.get(nsid);
      let state: PublishState = document ? "local only" : "published only";
      if (document && record)
        state = isSameJson(document, record.candidate) ? "in sync" : "changed";
      const changes = verdict.changes.filter(({ lexicon }) => lexicon === nsid);
      return { nsid, state, document, malformed: record?.gaps[0]?.error, changes };
    });
  return { statuses, verdict };
}
