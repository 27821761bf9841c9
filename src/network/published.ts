import {
  compareVersions,
  type JudgedChange,
  type Policy,
  type Verdict,
} from "../checks/evolution/compare.js";
import { readablePart, type Readable } from "../checks/evolution/readable.js";
import { isSameJson, show } from "../common/json.js";
import { fromValue, type Candidate } from "../lexicon/reading/read.js";
import type { LexiconDocument } from "../lexicon/types.js";

/** A published record, with as much of it as can be read as a lexicon. */
export interface Published extends Readable {
  /** The record's value, if it claims to be a lexicon. */
  candidate?: Candidate;
}

export function readPublished(nsid: string, value: unknown): Published {
  const parsed = fromValue(value);
  const unreadable = (error: string): Published => ({
    gaps: [{ lexicon: nsid, path: [], problem: error, value: undefined }],
  });
  if (parsed.kind !== "candidate")
    return unreadable(parsed.kind === "other" ? "It is not a lexicon." : parsed.problem);
  const { candidate } = parsed;
  if (typeof candidate.id === "string" && candidate.id !== nsid)
    return unreadable(`It holds ${show(candidate.id)}, and its key must be its id.`);
  return { ...readablePart(nsid, candidate), candidate };
}

export type State = "local only" | "in sync" | "changed" | "published only";

export interface Standing {
  nsid: string;
  state: State;
  document?: LexiconDocument;
  /** Why the published record cannot be compared in full. */
  malformed?: string;
  changes: JudgedChange[];
}

/**
 * Compares each local lexicon with its published record.
 * @param vendored The other local lexicons, which refs may point to.
 */
export function standingsOf(
  local: LexiconDocument[],
  vendored: LexiconDocument[],
  published: Map<string, Published>,
  policy: Policy,
): { standings: Standing[]; verdict: Verdict } {
  const byId = new Map(local.map((document) => [document.id, document]));
  const records = [...published.values()];
  const before = [...vendored, ...records.flatMap(({ document }) => document ?? [])];
  // Publishing deletes nothing, so a lexicon that is only published belongs in both versions.
  const after = [...before.filter(({ id }) => !byId.has(id)), ...local];
  const gaps = records.flatMap((record) => record.gaps).filter(({ lexicon }) => byId.has(lexicon));
  const verdict = compareVersions(before, after, { ...policy, gaps });

  const statuses = [...new Set([...byId.keys(), ...published.keys()])]
    .sort()
    .map((nsid): Standing => {
      const document = byId.get(nsid);
      const record = published.get(nsid);
      let state: State = document ? "local only" : "published only";
      if (document && record)
        state = isSameJson(document, record.candidate) ? "in sync" : "changed";
      const changes = verdict.changes.filter(({ lexicon }) => lexicon === nsid);
      return { nsid, state, document, malformed: record?.gaps[0]?.problem, changes };
    });
  return { standings: statuses, verdict };
}
