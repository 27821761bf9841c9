import type { Patterns } from "../../lexicon/patterns.js";
import { groupOf } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { listPublished } from "../../network/authorities.js";
import type { Settings } from "../../network/settings.js";
import type { FolderVersion } from "../../workflows/breaking/read-versions.js";
import { note } from "../terminal/output.js";

/** The groups to ask DNS about: those of the lexicons, and the top of each pattern. */
export function groupsOf(documents: LexiconDocument[], patterns: Patterns | undefined): string[] {
  const tops = patterns?.written.filter((each) => each.endsWith(".*")).map(groupOf) ?? [];
  return [...documents.map(({ id }) => groupOf(id)), ...tops];
}

/** What is published. With no patterns, only of the local lexicons, since a group may be another's. */
export async function fetchBaseline(
  local: LexiconDocument[],
  patterns: Patterns | undefined,
  isJudged: (nsid: string) => boolean,
  settings: Settings,
): Promise<FolderVersion> {
  const ids = new Set(local.map(({ id }) => id));
  const isWanted = (nsid: string): boolean => (patterns ? isJudged(nsid) : ids.has(nsid));
  const owned = local.filter(({ id }) => isWanted(id));
  const { authorities, published } = await listPublished(
    groupsOf(owned, patterns),
    isWanted,
    settings,
  );

  const unpublished = owned.filter(({ id }) => !published.has(id)).length;
  const problems = [...new Set(authorities.flatMap(({ error }) => error ?? []))];
  if (unpublished > 0 && problems.length === 0)
    note(`${unpublished} of ${owned.length} are not published, and cannot break.`);
  const records = [...published.values()];
  return {
    documents: [
      ...local.filter(({ id }) => !isWanted(id)),
      ...records.flatMap(({ document }) => document ?? []),
    ],
    gaps: records.flatMap(({ gaps }) => gaps).filter(({ lexicon }) => ids.has(lexicon)),
    problems,
  };
}
