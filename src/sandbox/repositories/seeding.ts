import type { Json } from "../../common/json.js";
import { count } from "../../common/text.js";
import { itemAt } from "../../data/envelopes.js";
import { DataSet } from "../../data/sampling/data-set.js";
import { exampleOfMime } from "../../data/sampling/leaves.js";
import type { World } from "../../data/sampling/world.js";
import type { Context } from "../context.js";
import { storeBlob } from "./blobs.js";
import { Bulk } from "./bulk.js";
import { blobRefFor, blobsIn, type BlobRef } from "./records.js";
import { sampleFile } from "./sample-files.js";
import type { Writer } from "./writer.js";

const PICTURE_COUNT = 24;
/** The state key that holds the count of a `--samples` run until that run has finished. */
const UNFINISHED_KEY = "unfinished samples";

/** The blobs of sample records. Each is generated once, and stored for an account when one of its records uses it. */
export class SampleBlobs {
  private readonly byKind = new Map<string, BlobRef>();
  private readonly bytes = new Map<string, Uint8Array>();

  constructor(private readonly context: Context) {}

  readonly blobFor: NonNullable<World["blobFor"]> = ({ accept = ["*/*"], maxSize }, { random }) => {
    const types = accept.filter((pattern) => pattern.includes("/")).map(exampleOfMime);
    const mimeType =
      types.find((type) => /^image\/(png|jpeg)$/.test(type)) ?? types[0] ?? "image/png";
    const seed = random.between(1, PICTURE_COUNT);
    const kind = `${mimeType} ${seed} ${maxSize}`;
    let blob = this.byKind.get(kind);
    if (!blob) {
      const bytes = sampleFile(mimeType, seed, maxSize);
      this.byKind.set(kind, (blob = blobRefFor(bytes, mimeType)));
      this.bytes.set(blob.ref.$link, bytes);
    }
    return { ...blob };
  };

  storeFor(did: string, value: Json): void {
    for (const blob of blobsIn(value)) {
      const bytes = this.bytes.get(blob.ref.$link);
      if (bytes) storeBlob(this.context.store, did, blob, bytes);
    }
  }
}

/** Fills an empty sandbox for `--samples`, or finishes doing so after an interruption. */
export async function fillWithSamples(
  context: Context,
  writer: Writer,
  countPerType: number,
): Promise<void> {
  const { store, activity } = context;
  const unfinished = store.state.get(UNFINISHED_KEY);
  if (store.size > 0 && unfinished !== countPerType)
    return activity.tell(
      "notice",
      "Added no samples, since the sandbox has records. To start again, add --reset.",
    );
  store.setState(UNFINISHED_KEY, countPerType);
  // The first set is the same every time, so the records that are already stored are skipped.
  await addSamples(context, writer, countPerType, true);
  store.setState(UNFINISHED_KEY, undefined);
}

/** Adds a linked data set. It never replaces a record. */
export async function addSamples(
  context: Context,
  writer: Writer,
  countPerType: number,
  isFirstSet = context.store.size === 0,
): Promise<void> {
  const { catalog, accounts, store, activity } = context;
  const blobs = new SampleBlobs(context);
  const dataSet = new DataSet(catalog.index, catalog.recordTypes, {
    count: countPerType,
    seed: isFirstSet ? 1 : 1 + store.size,
    blobFor: blobs.blobFor,
    until: isFirstSet ? undefined : Date.now(),
    existing: (uri) => store.recordAt(uri)?.cid,
  });
  const batch = new Bulk(writer);
  let added = 0;
  for await (const { uri, value } of dataSet.records()) {
    const { collection = "", rkey = "" } = itemAt(uri, value);
    const account = accounts.find(uri.split("/")[2] ?? "");
    if (!account) continue;
    try {
      writer.check(collection, rkey, value as Record<string, Json>);
    } catch (error) {
      dataSet.shortfalls.add(`A sample is left out. ${(error as Error).message}`);
      continue;
    }
    blobs.storeFor(account.did, value);
    await batch.add(account, {
      action: "put",
      collection,
      rkey,
      value: value as Record<string, Json>,
    });
    added++;
  }
  await batch.flush();
  activity.tell("notice", `Added ${count(added, "sample record")}.`);
  for (const shortfall of dataSet.shortfalls) activity.tell("notice", shortfall);
}
