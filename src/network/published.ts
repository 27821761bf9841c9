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

/** A published record, as far as it is a lexicon. */
export interface Published extends Readable {
  /** What it holds, if that says it is a lexicon. */
  candidate?: Candidate;
}

export function readPublished(nsid: string, value: unknown): Published {
  const parsed = fromValue(value);
  const unreadable = (problem: string): Published => ({
    gaps: [{ lexicon: nsid, path: [], problem, value: undefined }],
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
 * How each of our lexicons stands against its published record.
 * @param vendored The other local lexicons, which refs may lead into.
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
  // Publishing deletes nothing, so what is published only is in both versions.
  const after = [...before.filter(({ id }) => !byId.has(id)), ...local];
  const gaps = records.flatMap((record) => record.gaps).filter(({ lexicon }) => byId.has(lexicon));
  const verdict = compareVersions(before, after, { ...policy, gaps });

  const standings = [...new Set([...byId.keys(), ...published.keys()])]
    .sort()
    .map((nsid): Standing => {
      const [document, record] = [byId.get(nsid), published.get(nsid)];
      let state: State = document ? "local only" : "published only";
      if (document && record)
        state = isSameJson(document, record.candidate) ? "in sync" : "changed";
      const changes = verdict.changes.filter(({ lexicon }) => lexicon === nsid);
      return { nsid, state, document, malformed: record?.gaps[0]?.problem, changes };
    });
  return { standings, verdict };
}
