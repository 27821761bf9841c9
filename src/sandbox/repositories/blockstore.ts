import type { Cid } from "@atproto/lex-data";
import { BlockMap, ReadableBlockstore } from "@atproto/repo";

/** The blocks of all repositories. None is ever dropped, so that any past commit can be sent again. */
export class Blockstore extends ReadableBlockstore {
  readonly byCid = new Map<string, Uint8Array>();

  async getBytes(cid: Cid): Promise<Uint8Array | null> {
    return this.byCid.get(cid.toString()) ?? null;
  }

  async has(cid: Cid): Promise<boolean> {
    return this.byCid.has(cid.toString());
  }

  async getBlocks(cids: Cid[]): Promise<{ blocks: BlockMap; missing: Cid[] }> {
    const blocks = new BlockMap();
    const missing: Cid[] = [];
    for (const cid of cids) {
      const bytes = this.byCid.get(cid.toString());
      if (bytes) blocks.set(cid, bytes);
      else missing.push(cid);
    }
    return { blocks, missing };
  }
}
