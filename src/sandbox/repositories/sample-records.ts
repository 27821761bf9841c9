import type { Json } from "../../common/json.js";
import { pluralize } from "../../common/text.js";
import { DataSet } from "../../data/sampling/linked-data-set.js";
import { sampleMimeType } from "../../data/sampling/sample-leaf-values.js";
import type { SampleResources } from "../../data/sampling/sample-links.js";
import { createItemFromUri } from "../../data/unwrap-records.js";
import type { SandboxContext } from "../context.js";
import { BatchWriter } from "./batch-writer.js";
import { storeBlob } from "./blobs.js";
import { createPlaceholderFile } from "./placeholder-files.js";
import { collectBlobRefs, createBlobRef, type BlobRef } from "./record-encoding.js";
import type { RecordWriter } from "./record-writer.js";

const PICTURE_COUNT = 24;
/** The state key that holds the count of a `--samples` run until that run has finished. */
const UNFINISHED_KEY = "unfinished samples";

/** The blobs of sample records. Each is generated once, and stored for an account when one of its records uses it. */
export class SampleBlobs {
  private readonly byKind = new Map<string, BlobRef>();
  private readonly bytes = new Map<string, Uint8Array>();

  constructor(private readonly context: SandboxContext) {}

  readonly getBlob: NonNullable<SampleResources["getBlob"]> = (
    { accept = ["*/*"], maxSize },
    { random },
  ) => {
    const types = accept.filter((pattern) => pattern.includes("/")).map(sampleMimeType);
    const mimeType =
      types.find((type) => /^image\/(png|jpeg)$/.test(type)) ?? types[0] ?? "image/png";
    const seed = random.between(1, PICTURE_COUNT);
    const kind = `${mimeType} ${seed} ${maxSize}`;
    let blob = this.byKind.get(kind);
    if (!blob) {
      const bytes = createPlaceholderFile(mimeType, seed, maxSize);
      this.byKind.set(kind, (blob = createBlobRef(bytes, mimeType)));
      this.bytes.set(blob.ref.$link, bytes);
    }
    return { ...blob };
  };

  storeReferenced(did: string, value: Json): void {
    for (const blob of collectBlobRefs(value)) {
      const bytes = this.bytes.get(blob.ref.$link);
      if (bytes) storeBlob(this.context.store, did, blob, bytes);
    }
  }
}

/** Fills an empty sandbox for `--samples`, or finishes doing so after an interruption. */
export async function fillWithSamples(
  context: SandboxContext,
  writer: RecordWriter,
  countPerType: number,
): Promise<void> {
  const { store, activity } = context;
  const unfinished = store.state.get(UNFINISHED_KEY);
  if (store.size > 0 && unfinished !== countPerType)
    return activity.log(
      "info",
      "Added no samples, since the sandbox has records. To start again, add --reset.",
    );
  store.setState(UNFINISHED_KEY, countPerType);
  // The first set is the same every time, so the records that are already stored are skipped.
  await addSamples(context, writer, countPerType, true);
  store.setState(UNFINISHED_KEY, undefined);
}

/** Adds a linked data set. It never replaces a record. */
export async function addSamples(
  context: SandboxContext,
  writer: RecordWriter,
  countPerType: number,
  isFirstSet = context.store.size === 0,
): Promise<void> {
  const { catalog, accounts, store, activity } = context;
  const blobs = new SampleBlobs(context);
  const dataSet = new DataSet(catalog.index, catalog.recordTypes, {
    count: countPerType,
    seed: isFirstSet ? 1 : 1 + store.size,
    getBlob: blobs.getBlob,
    until: isFirstSet ? undefined : Date.now(),
    getExistingCid: (uri) => store.findRecord(uri)?.cid,
  });
  const batch = new BatchWriter(writer);
  let added = 0;
  for await (const { uri, value } of dataSet.records()) {
    const { collection = "", rkey = "" } = createItemFromUri(uri, value);
    const account = accounts.find(uri.split("/")[2] ?? "");
    if (!account) continue;
    try {
      writer.validateRecord(collection, rkey, value as Record<string, Json>);
    } catch (error) {
      dataSet.warnings.add(`A sample is left out. ${(error as Error).message}`);
      continue;
    }
    blobs.storeReferenced(account.did, value);
    await batch.add(account, {
      action: "put",
      collection,
      rkey,
      value: value as Record<string, Json>,
    });
    added++;
  }
  await batch.flush();
  activity.log("info", `Added ${pluralize(added, "sample record")}.`);
  for (const shortfall of dataSet.warnings) activity.log("info", shortfall);
}
