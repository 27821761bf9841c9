import type { IndexedDef } from "../../lexicon/lexicon-index.js";
import { hasFieldFor, placesAround } from "./record-names.js";

/** How like a piece of content a record is, as against a reaction to one or an account's settings. */
function substanceOf({ nsid, def }: IndexedDef): number {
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

/** For a link that may point to any record, a sample needs one: the nearest of these that has substance. */
export function standInTargets(defs: IndexedDef[]): (home: string) => string | undefined {
  const best = new Map<string, string[]>();
  const ranked = defs
    .map((each) => ({ nsid: each.nsid, substance: substanceOf(each) }))
    .filter(({ substance }) => substance > 0);
  for (const { nsid } of ranked.sort((a, b) => b.substance - a.substance))
    for (const place of [...placesAround(nsid).slice(1), ""])
      best.set(place, [...(best.get(place) ?? []), nsid].slice(0, 3));
  const byId = new Map(defs.map(({ ref, def }) => [ref, def]));
  const chosen = new Map<string, string | undefined>();
  const choose = (home: string): string | undefined => {
    const near = [...placesAround(home), ""].flatMap((place) => best.get(place) ?? []);
    return near.find((nsid) => nsid !== home && !hasFieldFor(byId.get(home), nsid)) ?? near[0];
  };
  return (home) => {
    if (!chosen.has(home)) chosen.set(home, choose(home));
    return chosen.get(home);
  };
}
