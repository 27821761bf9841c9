import { TID } from "@atproto/common-web";
import { parseCid, type Cid } from "@atproto/lex-data";
import { BlockMap, blocksToCarFile, DataDiff, MST, signCommit } from "@atproto/repo";
import type { Account } from "../accounts.js";
import type { Commit, Operation } from "./entries.js";
import type { Store } from "./store.js";

export interface EncodedOperation extends Operation {
  block?: { cid: Cid; bytes: Uint8Array };
}

/** Each head's tree with the nodes that were read so far, and how many operations it has seen. */
const trees = new WeakMap<Commit, { tree: MST; age: number }>();
/** Decoded nodes take far more memory than their bytes, so a tree is dropped after this many operations. */
const MAX_TREE_AGE = 4000;

const pathOf = ({ collection, rkey }: Operation): string => `${collection}/${rkey}`;
const treeOf = (store: Store, { data }: Commit): MST => MST.load(store.blocks, parseCid(data));

/**
 * Signs and stores a commit. The proofs that the firehose wants are left until someone asks.
 * @param given `rev` and `time` are given only when a commit is rebuilt from a damaged log.
 */
export async function commit(
  store: Store,
  { did, keypair }: Account,
  operations: EncodedOperation[],
  given: Partial<Pick<Commit, "rev" | "time" | "loadIds">> = {},
): Promise<Commit> {
  const repository = store.repositoryOf(did);
  const { head } = repository;
  const cached = head && trees.get(head);
  let tree = head ? (cached?.tree ?? treeOf(store, head)) : await MST.create(store.blocks);
  const blocks = new BlockMap();
  for (const operation of operations) {
    const { action, block } = operation;
    if (block) {
      blocks.set(block.cid, block.bytes);
      tree = await tree[action === "create" ? "add" : "update"](pathOf(operation), block.cid);
    } else {
      tree = await tree.delete(pathOf(operation));
      // An emptied tree remembers its height, and would give the next key empty parents.
      if ((await tree.getEntries()).length === 0) tree = await MST.create(store.blocks);
    }
  }
  const { root, blocks: nodes } = await tree.getUnstoredBlocks();
  const rev = given.rev ?? TID.nextStr(head?.rev);
  const cid = await blocks.add(
    await signCommit({ did, version: 3, rev, prev: null, data: root }, keypair),
  );
  const all = [...blocks.addMap(nodes).entries()];
  const entry: Commit = {
    kind: "commit",
    did,
    time: store.history.nextTime(given.time),
    cid: cid.toString(),
    rev,
    since: head?.rev,
    data: root.toString(),
    operations: operations.map((operation) => ({ ...operation, block: undefined })),
    blocks: all.map((block) => [block.cid.toString(), block.bytes.length]),
    loadIds: given.loadIds,
  };
  store.add(entry, Buffer.concat(all.map(({ bytes }) => bytes)));
  if (head) trees.delete(head);
  const age = (cached?.age ?? 0) + operations.length;
  if (age < MAX_TREE_AGE) trees.set(repository.head ?? entry, { tree, age });
  return entry;
}

/** A CAR file of what a commit has and an earlier one lacks, with the proof of some operations. */
export async function carSince(
  store: Store,
  later: Commit,
  earlier: Commit | undefined,
  proven: Operation[] = [],
): Promise<Uint8Array> {
  const tree = treeOf(store, later);
  const diff = await DataDiff.of(tree, earlier ? treeOf(store, earlier) : null);
  const root = parseCid(later.cid);
  const records = proven.flatMap(({ cid }) => (cid ? parseCid(cid) : []));
  const { blocks } = await store.blocks.getBlocks([root, ...diff.newLeafCids.toList(), ...records]);
  blocks.addMap(diff.newMstBlocks);
  for (const operation of proven) blocks.addMap(await tree.getCoveringProof(pathOf(operation)));
  return blocksToCarFile(root, blocks);
}
