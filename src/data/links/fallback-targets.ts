import type { IndexedDef } from "../../lexicon/lexicon-index.js";
import { getEnclosingGroups, hasFieldNamedAfter } from "./record-name-matcher.js";

/** Scores how much a record looks like content, rather than a reaction or an account's settings. */
function getContentScore({ nsid, def }: IndexedDef): number {
  if (def.type !== "record" || def.key.startsWith("literal:") || nsid.startsWith("com.atproto."))
    return 0;
  const fields = Object.keys(def.record.properties);
  if (def.record.required?.some((name) => /^subject/.test(name))) return 0;
  const isPost = /\.(post|note|document|article|entry)$/.test(nsid);
  return (
    (isPost ? 200 : 1) +
    (fields.some((name) => /^(text|title|name)$/.test(name)) ? 100 : 0) +
    fields.length
  );
}

/** A sample needs a target even for a link to any record. This picks the nearest content record. */
export function createFallbackTargetFinder(
  defs: IndexedDef[],
): (fromNsid: string) => string | undefined {
  const best = new Map<string, string[]>();
  const ranked = defs
    .map((each) => ({ nsid: each.nsid, substance: getContentScore(each) }))
    .filter(({ substance: score }) => score > 0);
  for (const { nsid } of ranked.sort((a, b) => b.substance - a.substance))
    for (const group of [...getEnclosingGroups(nsid).slice(1), ""])
      best.set(group, [...(best.get(group) ?? []), nsid].slice(0, 3));
  const byId = new Map(defs.map(({ ref, def }) => [ref, def]));
  const cache = new Map<string, string | undefined>();
  const choose = (fromNsid: string): string | undefined => {
    const candidates = [...getEnclosingGroups(fromNsid), ""].flatMap(
      (group) => best.get(group) ?? [],
    );
    return (
      candidates.find(
        (nsid) => nsid !== fromNsid && !hasFieldNamedAfter(byId.get(fromNsid), nsid),
      ) ?? candidates[0]
    );
  };
  return (fromNsid) => {
    if (!cache.has(fromNsid)) cache.set(fromNsid, choose(fromNsid));
    return cache.get(fromNsid);
  };
}
