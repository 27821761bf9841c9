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

/** Supplies the records and blobs that a sample points to. */
export interface World {
  /** Returns undefined if there is nothing to point to and the link is not required. */
  linkFor(path: Trail, context: Moment, isMandatory: boolean): StrongRef | undefined;
  /** Returns undefined to have a fake blob made. */
  blobFor?(schema: BlobSchema, context: Moment): Json | undefined;
  /**
   * The records and accounts really exist, so an example from a description cannot replace them.
   */
  isReal: boolean;
}

const finders = new WeakMap<LexiconIndex, (fromNsid: string) => string | undefined>();

/** Returns the collection that a sample in this lexicon uses where any would do. */
export function collectionNear(index: LexiconIndex, nsid: string): string {
  const findTarget = finders.get(index) ?? standInTargets(index.defs);
  finders.set(index, findTarget);
  return findTarget(nsid) ?? "com.example.post";
}

/** Makes a link to a record that has the right type but does not exist. */
export function madeUpLink(
  index: LexiconIndex,
  path: Trail,
  { random, person, time }: Moment,
): StrongRef {
  const { records } = LinkTargets.for(index).of(path);
  const nsid = records.length ? random.pick(records) : collectionNear(index, path.subject);
  const def = index.resolve(nsid)?.def;
  const key = def?.type === "record" ? def.key : "tid";
  // The `uri` of a view is its author's.
  const isOwn =
    path.name === "uri" &&
    path.holder?.schema.type === "object" &&
    !path.holder.nsid.endsWith(".strongRef");
  const { did } = isOwn ? person : random.pick(PEOPLE);
  const rkey = recordKeyFor(key, time - random.between(0, 1_000_000) * 1000, 1);
  return { uri: `at://${did}/${nsid}/${rkey}`, cid: sampleCid(random, "record") };
}

/** @param number Makes keys that are NSIDs unique. */
export function recordKeyFor(key: string, time: number, number: number): string {
  if (key.startsWith("literal:")) return key.slice("literal:".length);
  return key === "nsid" ? `com.example.item${number}` : sampleTid(time);
}
