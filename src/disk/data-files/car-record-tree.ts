import { fromBytes, fromCidLink, isBytes, isCidLink } from "@atcute/cbor";
import { UserError } from "../../common/errors.js";
import { isObject } from "../../common/json.js";
import { readCarBlocks, toMapKey, tryDecodeCbor } from "./car-blocks.js";

/** The record tree of the commit at a CAR file's root. Blocks of earlier commits are ignored. */
export interface CarTree {
  did: string;
  /** The keys of the records, by their CID. */
  keys: Map<string, string[]>;
  /** How many nodes the tree refers to that are not in the file. */
  missingNodes: number;
  /** The record keys in nodes that cannot be reached from the root. Set only if nodes are missing. */
  unreachableKeys: Map<string, string[]>;
}

interface TreeNode {
  children: string[];
  records: [key: string, cid: string][];
}

export type BlockListener = (bytes: Uint8Array, isTreeNode: boolean) => void;

/** @param onBlock Called with each block before it is decoded. */
export async function readCarTree(path: string, onBlock?: BlockListener): Promise<CarTree> {
  let root: string | undefined;
  let commit: unknown;
  // Nodes are kept undecoded, since many may be unreachable from the root.
  const nodes = new Map<string, string>();
  for await (const { cid, bytes } of readCarBlocks(path, false, (roots) => ([root] = roots))) {
    const key = toMapKey(cid.bytes);
    // A node is a CBOR map with two entries, whose first key is "e".
    const isNode = bytes[0] === 0xa2 && bytes[1] === 0x61 && bytes[2] === 0x65;
    onBlock?.(bytes, isNode);
    if (key === root) commit = tryDecodeCbor(bytes);
    else if (isNode) nodes.set(key, toMapKey(bytes));
  }
  if (!isObject(commit) || typeof commit.did !== "string" || !isCidLink(commit.data))
    throw new UserError(
      "This CAR file has no commit at its root, so it is no export of a repository.",
    );

  const tree: CarTree = {
    did: commit.did,
    keys: new Map(),
    missingNodes: 0,
    unreachableKeys: new Map(),
  };
  const pending = [toMapKey(fromCidLink(commit.data).bytes)];
  for (let key; (key = pending.pop()) !== undefined; ) {
    const node = decodeNode(nodes.get(key));
    // Deleting it keeps a node that is referred to twice from causing an endless loop.
    nodes.delete(key);
    if (!node) tree.missingNodes++;
    for (const child of node?.children ?? []) pending.push(child);
    addRecords(tree.keys, node);
  }
  if (tree.missingNodes > 0)
    for (const bytes of nodes.values()) addRecords(tree.unreachableKeys, decodeNode(bytes));
  return tree;
}

function addRecords(keys: Map<string, string[]>, node: TreeNode | undefined): void {
  for (const [key, cid] of node?.records ?? []) {
    const existing = keys.get(cid);
    if (existing) existing.push(key);
    else keys.set(cid, [key]);
  }
}

function decodeNode(bytes: string | undefined): TreeNode | undefined {
  const block = bytes === undefined ? undefined : tryDecodeCbor(Buffer.from(bytes, "latin1"));
  if (!isObject(block) || !Array.isArray(block.e) || "$type" in block) return undefined;
  const node: TreeNode = { children: [], records: [] };
  const addChild = (link: unknown): void => {
    if (isCidLink(link)) node.children.push(toMapKey(fromCidLink(link).bytes));
  };
  addChild(block.l);
  let key = "";
  for (const entry of block.e as unknown[]) {
    if (!isObject(entry) || !isBytes(entry.k) || !isCidLink(entry.v)) return undefined;
    key = key.slice(0, Number(entry.p)) + Buffer.from(fromBytes(entry.k)).toString();
    node.records.push([key, toMapKey(fromCidLink(entry.v).bytes)]);
    addChild(entry.t);
  }
  return node;
}
