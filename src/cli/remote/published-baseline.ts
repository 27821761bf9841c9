import type { Patterns } from "../../lexicon/patterns.js";
import { groupOf } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { listPublished } from "../../network/authorities.js";
import type { Settings } from "../../network/settings.js";
import type { FolderVersion } from "../../workflows/breaking/read-versions.js";
import { note } from "../terminal/output.js";

/** Returns the groups to look up in DNS: those of the lexicons, and the prefix of each pattern. */
export function groupsOf(documents: LexiconDocument[], patterns: Patterns | undefined): string[] {
  const prefixes = patterns?.written.filter((each) => each.endsWith(".*")).map(groupOf) ?? [];
  return [...documents.map(({ id }) => groupOf(id)), ...prefixes];
}

/** Fetches the published versions. Without patterns, only local lexicons count, since a group may be someone else's. */
export async function fetchBaseline(
  local: LexiconDocument[],
  patterns: Patterns | undefined,
  isInScope: (nsid: string) => boolean,
  settings: Settings,
): Promise<FolderVersion> {
  const ids = new Set(local.map(({ id }) => id));
  const isSelected = (nsid: string): boolean => (patterns ? isInScope(nsid) : ids.has(nsid));
  const owned = local.filter(({ id }) => isSelected(id));
  const { authorities, published } = await listPublished(
    groupsOf(owned, patterns),
    isSelected,
    settings,
  );

  const unpublishedCount = owned.filter(({ id }) => !published.has(id)).length;
  const errors = [...new Set(authorities.flatMap(({ error }) => error ?? []))];
  if (unpublishedCount > 0 && errors.length === 0)
    note(`${unpublishedCount} of ${owned.length} are not published, and cannot break.`);
  const records = [...published.values()];
  return {
    documents: [
      ...local.filter(({ id }) => !isSelected(id)),
      ...records.flatMap(({ document }) => document ?? []),
    ],
    gaps: records.flatMap(({ gaps }) => gaps).filter(({ lexicon }) => ids.has(lexicon)),
    problems: errors,
  };
}
