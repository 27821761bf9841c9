import type { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { getNsidGroup } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { listPublished } from "../../network/list-published.js";
import type { NetworkSettings } from "../../network/settings.js";
import type { FolderVersion } from "../../workflows/breaking/read-folder-versions.js";
import { printNote } from "../terminal/output.js";

/** Returns the groups to look up in DNS: those of the lexicons, and the prefix of each pattern. */
export function collectGroups(
  documents: LexiconDocument[],
  patterns: NsidPatterns | undefined,
): string[] {
  const prefixes = patterns?.entries.filter((each) => each.endsWith(".*")).map(getNsidGroup) ?? [];
  return [...documents.map(({ id }) => getNsidGroup(id)), ...prefixes];
}

/** Fetches the published versions. Without patterns, only local lexicons count, since a group may be someone else's. */
export async function fetchPublishedBaseline(
  local: LexiconDocument[],
  patterns: NsidPatterns | undefined,
  isInScope: (nsid: string) => boolean,
  settings: NetworkSettings,
): Promise<FolderVersion> {
  const ids = new Set(local.map(({ id }) => id));
  const isSelected = (nsid: string): boolean => (patterns ? isInScope(nsid) : ids.has(nsid));
  const owned = local.filter(({ id }) => isSelected(id));
  const { authorities, published } = await listPublished(
    collectGroups(owned, patterns),
    isSelected,
    settings,
  );

  const unpublishedCount = owned.filter(({ id }) => !published.has(id)).length;
  const errors = [...new Set(authorities.flatMap(({ error }) => error ?? []))];
  if (unpublishedCount > 0 && errors.length === 0)
    printNote(`${unpublishedCount} of ${owned.length} are not published, and cannot break.`);
  const records = [...published.values()];
  return {
    documents: [
      ...local.filter(({ id }) => !isSelected(id)),
      ...records.flatMap(({ document }) => document ?? []),
    ],
    gaps: records.flatMap(({ gaps }) => gaps).filter(({ lexicon }) => ids.has(lexicon)),
    errors,
  };
}
