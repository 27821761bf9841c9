import type { Json } from "../../common/json.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { BlobSchema } from "../../lexicon/types.js";
import { createFallbackTargetFinder } from "../links/fallback-targets.js";
import { LinkTargets } from "../links/infer-link-targets.js";
import type { SchemaPath } from "../schema-path.js";
import type { SampleContext } from "./plausible-text.js";
import { SAMPLE_ACCOUNTS } from "./sample-accounts.js";
import { sampleCid, sampleTid } from "./sample-identifiers.js";

export interface StrongRef {
  uri: string;
  cid: string;
}

/** Supplies the records and blobs that a sample points to. */
export interface SampleResources {
  /** Returns undefined if there is nothing to point to and the link is not required. */
  getLink(path: SchemaPath, context: SampleContext, isMandatory: boolean): StrongRef | undefined;
  /** Returns undefined to have a fake blob made. */
  getBlob?(schema: BlobSchema, context: SampleContext): Json | undefined;
  /**
   * The records and accounts really exist, so an example from a description cannot replace them.
   */
  isReal: boolean;
}

const finders = new WeakMap<LexiconIndex, (fromNsid: string) => string | undefined>();

/** Returns the collection that a sample in this lexicon uses where any would do. */
export function getFallbackCollection(index: LexiconIndex, nsid: string): string {
  const findTarget = finders.get(index) ?? createFallbackTargetFinder(index.defs);
  finders.set(index, findTarget);
  return findTarget(nsid) ?? "com.example.post";
}

/** Makes a link to a record that has the right type but does not exist. */
export function createFakeLink(
  index: LexiconIndex,
  path: SchemaPath,
  { random, person, time }: SampleContext,
): StrongRef {
  const { records } = LinkTargets.for(index).infer(path);
  const nsid = records.length ? random.pick(records) : getFallbackCollection(index, path.ownerNsid);
  const def = index.resolve(nsid)?.def;
  const key = def?.type === "record" ? def.key : "tid";
  // The `uri` of a view is its author's.
  const isOwn =
    path.name === "uri" &&
    path.parentObject?.schema.type === "object" &&
    !path.parentObject.nsid.endsWith(".strongRef");
  const { did } = isOwn ? person : random.pick(SAMPLE_ACCOUNTS);
  const rkey = sampleRecordKey(key, time - random.between(0, 1_000_000) * 1000, 1);
  return { uri: `at://${did}/${nsid}/${rkey}`, cid: sampleCid(random, "record") };
}

/** @param number Makes keys that are NSIDs unique. */
export function sampleRecordKey(key: string, time: number, number: number): string {
  if (key.startsWith("literal:")) return key.slice("literal:".length);
  return key === "nsid" ? `com.example.item${number}` : sampleTid(time);
}
