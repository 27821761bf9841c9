import { isDeepStrictEqual } from "node:util";
import type { Change } from "../lexicon/evolution/changes.js";
import { compareVersions } from "../lexicon/evolution/compare.js";
import { fromValue, toDocument } from "../lexicon/read.js";
import type { LexiconDocument } from "../lexicon/types.js";

/** A published record: a lexicon, or why it is not one. */
export type Published =
  | { document: LexiconDocument; problem?: undefined }
  | { document?: undefined; problem: string };

export function readPublished(nsid: string, value: unknown): Published {
  const parsed = fromValue(value);
  if (parsed.kind === "other") return { problem: "It is not a lexicon." };
  const { document, problems } = toDocument(parsed);
  if (!document) return { problem: problems[0] ?? "" };
  return document.id === nsid ? { document } : { problem: `It holds ${document.id} instead.` };
}

export type State = "local only" | "in sync" | "changed" | "published only";

export interface Standing {
  nsid: string;
  state: State;
  document?: LexiconDocument;
  /** Why the published record is not a lexicon, and so could not be compared. */
  malformed?: string;
  changes: Change[];
}

/**
 * How each of our lexicons stands against its published record.
 * @param vendored The other local lexicons, which refs may lead into.
 */
export function standingsOf(
  local: LexiconDocument[],
  vendored: LexiconDocument[],
  published: Map<string, Published>,
): Standing[] {
  const before = [
    ...vendored,
    ...[...published.values()].flatMap(({ document }) => document ?? []),
  ];
  // Publishing deletes nothing, so what is published only is in both versions.
  const changes = compareVersions(before, [...before, ...local]);
  const byId = new Map(local.map((document) => [document.id, document]));

  return [...new Set([...byId.keys(), ...published.keys()])].sort().map((nsid) => {
    const [document, record] = [byId.get(nsid), published.get(nsid)];
    let state: State = document ? "local only" : "published only";
    // A PDS keeps keys in an order of its own, and has no negative zero.
    const asSent: unknown = document && JSON.parse(JSON.stringify(document));
    if (document && record)
      state = isDeepStrictEqual(asSent, record.document) ? "in sync" : "changed";
    const own = changes.filter(({ lexicon }) => lexicon === nsid);
    return { nsid, state, document, malformed: record?.problem, changes: own };
  });
}
