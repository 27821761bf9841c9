/** Streams a repository as a CAR file. The official library lists every block first, which can exhaust the heap. */

import { decode } from "@atproto/lex-cbor";
import { parseCid, type Cid } from "@atproto/lex-data";
import { writeCarStream, type CarBlock, type NodeData } from "@atproto/repo";
import { createDiffCar } from "./commits.js";
import type { Commit } from "./log-entries.js";
import type { Store } from "./store.js";

/** Up to this many operations, comparing two trees in memory is safe, and faster than walking one. */
const MAX_COMPARED_OPERATIONS = 1000;

/** @param since A revision. What the repository already had then is left out. */
export async function exportRepository(
  store: Store,
  head: Commit,
  since = "",
): Promise<Uint8Array | AsyncIterable<Uint8Array>> {
  const { commits } = store.getRepository(head.did);
  const earlierIndex = commits.findLastIndex(({ rev }) => rev <= since);
  const earlier = commits[earlierIndex];
  const operations = earlier
    ? commits.slice(earlierIndex + 1).flatMap((each) => each.operations)
    : [];
  if (earlier && operations.length <= MAX_COMPARED_OPERATIONS)
    return createDiffCar(store, head, earlier);
  const writtenCids = earlier && new Set(operations.map(({ cid }) => cid));

  // It holds the stored bytes, since a string for each CID would take far more memory.
  const seen = new Set<Uint8Array>();
  function* yieldIfUnseen(cid: Cid): Generator<CarBlock> {
    const bytes = store.blocks.byCid.get(cid.toString());
    if (!bytes) throw new Error(`The block ${cid} is missing.`);
    if (seen.has(bytes)) return;
    seen.add(bytes);
    yield { cid, bytes };
  }
  function* walk(root: Cid | null, includesRecord: (cid: Cid) => boolean): Generator<CarBlock> {
    const [node] = root ? yieldIfUnseen(root) : [];
    if (!node) return;
    yield node;
    const { l: left, e: entries } = decode(node.bytes) as NodeData;
    yield* walk(left, includesRecord);
    for (const { v: record, t: right } of entries) {
      if (includesRecord(record)) yield* yieldIfUnseen(record);
      yield* walk(right, includesRecord);
    }
  }
  async function* blocks(): AsyncGenerator<CarBlock> {
    yield* yieldIfUnseen(parseCid(head.cid));
    // This marks the nodes of the earlier tree as seen.
    if (earlier) for (const node of walk(parseCid(earlier.data), () => false)) void node;
    yield* walk(parseCid(head.data), (cid) => writtenCids?.has(cid.toString()) ?? true);
  }
  return writeCarStream(parseCid(head.cid), blocks());
}
