import { TID } from "@atproto/common-web";
import { parseCid, type Cid } from "@atproto/lex-data";
import { BlockMap, blocksToCarFile, DataDiff, MST, signCommit } from "@atproto/repo";
import type { Account } from "../accounts.js";
import type { Commit, Operation } from "./log-entries.js";
import type { Store } from "./store.js";

export interface EncodedOperation extends Operation {
  block?: { cid: Cid; bytes: Uint8Array };
}

/** Caches the tree of each head commit, with its decoded nodes. `age` counts the operations applied to it. */
const trees = new WeakMap<Commit, { tree: MST; age: number }>();
/** Decoded nodes take far more memory than their bytes, so a tree is dropped after this many operations. */
const MAX_TREE_AGE = 4000;

const getRecordPath = ({ collection, rkey }: Operation): string => `${collection}/${rkey}`;
const loadTree = (store: Store, { data }: Commit): MST => MST.load(store.blocks, parseCid(data));

/**
 * Signs and stores a commit. The proofs for the firehose are computed later, on demand.
 * @param overrides `rev` and `time` are set only when a commit is rebuilt from a damaged log.
 */
export async function createCommit(
  store: Store,
  { did, keypair }: Account,
  operations: EncodedOperation[],
  overrides: Partial<Pick<Commit, "rev" | "time" | "loadIds">> = {},
): Promise<Commit> {
  const repository = store.getRepository(did);
  const { head } = repository;
  const cached = head && trees.get(head);
  let tree = head ? (cached?.tree ?? loadTree(store, head)) : await MST.create(store.blocks);
  const blocks = new BlockMap();
  for (const operation of operations) {
    const { action, block } = operation;
    if (block) {
      blocks.set(block.cid, block.bytes);
      tree = await tree[action === "create" ? "add" : "update"](
        getRecordPath(operation),
        block.cid,
      );
    } else {
      tree = await tree.delete(getRecordPath(operation));
      // An emptied tree remembers its height, and would give the next key empty parents.
      if ((await tree.getEntries()).length === 0) tree = await MST.create(store.blocks);
    }
  }
  const { root, blocks: nodes } = await tree.getUnstoredBlocks();
  const rev = overrides.rev ?? TID.nextStr(head?.rev);
  const cid = await blocks.add(
    await signCommit({ did, version: 3, rev, prev: null, data: root }, keypair),
  );
  const newBlocks = [...blocks.addMap(nodes).entries()];
  const entry: Commit = {
    kind: "commit",
    did,
    time: store.history.nextTime(overrides.time),
    cid: cid.toString(),
    rev,
    since: head?.rev,
    data: root.toString(),
    operations: operations.map((operation) => ({ ...operation, block: undefined })),
    blocks: newBlocks.map((block) => [block.cid.toString(), block.bytes.length]),
    loadIds: overrides.loadIds,
  };
  store.add(entry, Buffer.concat(newBlocks.map(({ bytes }) => bytes)));
  if (head) trees.delete(head);
  const age = (cached?.age ?? 0) + operations.length;
  if (age < MAX_TREE_AGE) trees.set(repository.head ?? entry, { tree, age });
  return entry;
}

/** Builds a CAR file of the blocks that `later` has and `earlier` lacks, plus the proofs of the given operations. */
export async function createDiffCar(
  store: Store,
  later: Commit,
  earlier: Commit | undefined,
  operationsToProve: Operation[] = [],
): Promise<Uint8Array> {
  const tree = loadTree(store, later);
  const diff = await DataDiff.of(tree, earlier ? loadTree(store, earlier) : null);
  const root = parseCid(later.cid);
  const records = operationsToProve.flatMap(({ cid }) => (cid ? parseCid(cid) : []));
  const { blocks } = await store.blocks.getBlocks([root, ...diff.newLeafCids.toList(), ...records]);
  blocks.addMap(diff.newMstBlocks);
  for (const operation of operationsToProve)
    blocks.addMap(await tree.getCoveringProof(getRecordPath(operation)));
  return blocksToCarFile(root, blocks);
}
