import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { targetsKey } from "../../lexicon/permissions.js";
import { isMethodKind, type LexiconDocument } from "../../lexicon/types.js";
import { acceptsMime } from "../../lexicon/values.js";
import { placesOf } from "../../lexicon/walk.js";
import { reasonsToDrop } from "../rules/permissions.js";
import { formatScope, parseScope } from "./syntax.js";

/** What an app may want to do with its own lexicons. */
export interface Needs {
  sets: string[];
  records: string[];
  methods: string[];
  /** With none that another covers. */
  blobs: string[];
}

export function needsOf(index: LexiconIndex, chosen: LexiconDocument[]): Needs {
  const withMain = (isWanted: (type: string) => boolean): string[] =>
    chosen.filter(({ defs }) => isWanted(defs.main?.type ?? "")).map(({ id }) => id);
  const records = withMain((type) => type === "record");
  const blobs = [...index.reachedFrom(records)]
    .flatMap((ref) => index.resolve(ref) ?? [])
    .flatMap(({ nsid, def }) => placesOf({ lexicon: 1, id: nsid, defs: { main: def } }))
    .flatMap((place) => (place.kind === "blob" ? (place.node.accept ?? ["*/*"]) : []));
  const distinct = [...new Set(blobs.map((type) => type.toLowerCase()))]
    .filter((type) => typeof parseScope(formatScope("blob", type)) !== "string")
    .sort();
  return {
    sets: withMain((type) => type === "permission-set"),
    records,
    methods: withMain(isMethodKind),
    blobs: distinct.filter(
      (type) =>
        !acceptsMime(
          distinct.filter((other) => other !== type),
          type,
        ),
    ),
  };
}

/** What a permission set grants, as a PDS expands it: without the entries that it drops. */
export function grantsOfSet(
  document: LexiconDocument | undefined,
): { nsid: string; resource: string; needsAudience: boolean }[] {
  return (document ? placesOf(document) : []).flatMap((place) => {
    if (place.kind !== "permission" || !reasonsToDrop(place, place.node).next().done) return [];
    const { resource, inheritAud } = place.node;
    return [place.node[targetsKey(resource)]]
      .flat()
      .map((nsid) => ({ nsid: String(nsid), resource, needsAudience: inheritAud === true }));
  });
}

export interface Requested {
  scopes: string[];
  /** The methods that are left out, or that a set grants only, with an audience. */
  lackingAudience: string[];
}

/** The fewest scopes that let an app use all of its lexicons. */
export function scopesFor(
  index: LexiconIndex,
  { sets, records, methods, blobs }: Needs,
  aud: string | undefined,
): Requested {
  const service = aud === "*" ? undefined : aud;
  const grants = sets.map((id) => grantsOfSet(index.document(id)));
  const granted = new Set(
    grants
      .flat()
      .filter(({ needsAudience }) => service ?? !needsAudience)
      .map(({ resource, nsid }) => `${resource} ${nsid}`),
  );
  const uncovered = methods.filter((nsid) => !granted.has(`rpc ${nsid}`));
  return {
    scopes: [
      "atproto",
      ...sets.map((id, at) =>
        formatScope(
          "include",
          id,
          grants[at]?.some(({ needsAudience }) => needsAudience) ? service : undefined,
        ),
      ),
      ...records
        .filter((nsid) => !granted.has(`repo ${nsid}`))
        .map((nsid) => formatScope("repo", nsid)),
      ...(aud === undefined ? [] : uncovered.map((nsid) => formatScope("rpc", nsid, aud))),
      ...blobs.map((type) => formatScope("blob", type)),
    ],
    lackingAudience: aud === undefined ? uncovered : [],
  };
}
