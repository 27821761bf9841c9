import type { Json } from "../../common/json.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { BlobSchema } from "../../lexicon/types.js";
import { standInTargets } from "../links/stand-in-targets.js";
import { LinkTargets } from "../links/targets.js";
import type { Trail } from "../trail.js";
import { sampleCid, sampleTid } from "./identifiers.js";
import { PEOPLE } from "./people.js";
import type { Moment } from "./vocabulary.js";

export interface StrongRef {
  uri: string;
  cid: string;
}

/** What a sample's links and blobs lead to. */
export interface World {
  /** Undefined if there is nothing to point to, unless it is needed. */
  linkFor(trail: Trail, moment: Moment, isNeeded: boolean): StrongRef | undefined;
  /** Undefined for one that is made up. */
  blobFor?(schema: BlobSchema, moment: Moment): Json | undefined;
  /** Its records and accounts exist, so that an example of one in a description will not do. */
  isReal: boolean;
}

const known = new WeakMap<LexiconIndex, (home: string) => string | undefined>();

/** The record that a sample in this lexicon names where any would do. */
export function collectionNear(index: LexiconIndex, nsid: string): string {
  const near = known.get(index) ?? standInTargets(index.defs);
  known.set(index, near);
  return near(nsid) ?? "com.example.post";
}

/** A link to a record of the right kind that does not exist. */
export function madeUpLink(
  index: LexiconIndex,
  trail: Trail,
  { random, person, time }: Moment,
): StrongRef {
  const { records } = LinkTargets.for(index).of(trail);
  const nsid = records.length ? random.pick(records) : collectionNear(index, trail.subject);
  const def = index.resolve(nsid)?.def;
  const key = def?.type === "record" ? def.key : "tid";
  // The `uri` of a view is its author's.
  const isOwn =
    trail.name === "uri" &&
    trail.holder?.schema.type === "object" &&
    !trail.holder.nsid.endsWith(".strongRef");
  const { did } = isOwn ? person : random.pick(PEOPLE);
  const rkey = recordKeyFor(key, time - random.between(0, 1_000_000) * 1000, 1);
  return { uri: `at://${did}/${nsid}/${rkey}`, cid: sampleCid(random, "record") };
}

/** @param number Tells apart the keys that are NSIDs. */
export function recordKeyFor(key: string, time: number, number: number): string {
  if (key.startsWith("literal:")) return key.slice("literal:".length);
  return key === "nsid" ? `com.example.item${number}` : sampleTid(time);
}
