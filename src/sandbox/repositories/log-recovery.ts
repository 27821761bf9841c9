/** Restores the entries that follow damage in a log. They may depend on entries that were lost. */

import { parseCid } from "@atproto/lex-data";
import type { Account, Accounts } from "../accounts.js";
import { isConsumerKey } from "../events/tap.js";
import type { LogEntry } from "../storage/append-log.js";
import type { DataFolder } from "../storage/data-folder.js";
import { createCommit, type EncodedOperation } from "./commits.js";
import type { Commit, StoreEntry } from "./log-entries.js";
import { collectBlobRefs, decodeRecord } from "./record-encoding.js";
import type { Store } from "./store.js";

export async function restoreEntries(
  store: Store,
  accounts: Accounts,
  folder: DataFolder,
  entries: LogEntry[],
): Promise<void> {
  if ((entries[0]?.json as StoreEntry | undefined)?.kind !== "start") store.initialize();
  for (const { json, bytes } of entries) {
    const entry = json as StoreEntry;
    if (entry.kind === "commit") {
      const account = accounts.find(entry.did);
      if (account) await restoreCommit(store, folder, account, entry, bytes);
    }
    // Events are renumbered, so Tap and webhooks resume from before the damage rather than skip any.
    else if (entry.kind !== "state" || !isConsumerKey(entry.key)) store.add(entry, bytes);
  }
}

/**
 * A commit's entry has its records, but only the tree nodes that it changed. So its operations are applied again to
 * the tree that survived. Signatures are deterministic: a commit that depends on nothing lost keeps its CID.
 */
async function restoreCommit(
  store: Store,
  folder: DataFolder,
  account: Account,
  entry: Commit,
  bytes: Buffer,
): Promise<void> {
  const repository = store.getRepository(account.did);
  let offset = 0;
  const blocks = new Map(
    entry.blocks.map(([cid, length]) => [cid, bytes.subarray(offset, (offset += length))]),
  );
  const operations: EncodedOperation[] = [];
  const pendingCids = new Map<string, string | undefined>();
  for (const { collection, rkey, cid, blobs } of entry.operations) {
    const path = `${collection}/${rkey}`;
    const prev = repository.find(collection, rkey)?.cid;
    const current = pendingCids.has(path) ? pendingCids.get(path) : prev;
    if (!cid && !current) continue;
    pendingCids.set(path, cid);
    const record = cid ? blocks.get(cid) : undefined;
    const block = cid && record ? { cid: parseCid(cid), bytes: record } : undefined;
    const writeAction = current ? "update" : "create";
    const action = cid ? writeAction : "delete";
    operations.push({ action, collection, rkey, cid, prev, block, blobs });
    if (record && blobs) restoreBlobs(store, folder, account, record);
  }
  if (operations.length === 0 && repository.head) return;
  const { rev, time, loadIds } = entry;
  await createCommit(store, account, operations, { rev, time, loadIds });
}

/** A blob's entry may be lost while its file and a record that uses it survive. */
function restoreBlobs(store: Store, folder: DataFolder, { did }: Account, record: Buffer): void {
  for (const { ref, mimeType, size } of collectBlobRefs(decodeRecord(record))) {
    const cid = ref.$link;
    if (store.getRepository(did).blobs.has(cid)) continue;
    const isStandIn = folder.getBlobSize(cid) === size ? undefined : true;
    store.add({ kind: "blob", did, cid, mimeType, size, isStandIn });
  }
}
