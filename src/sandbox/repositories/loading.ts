import { TID } from "@atproto/common-web";
import { isObject, setKey, type Json } from "../../common/json.js";
import { count } from "../../common/text.js";
import { MAX_DATA_DEPTH } from "../../data/data-model.js";
import type { Item } from "../../data/envelopes.js";
import type { LoadedItem } from "../../disk/data/items.js";
import { hasFormat } from "../../lexicon/formats.js";
import type { Account } from "../accounts.js";
import type { Context } from "../context.js";
import { Refusal } from "../refusal.js";
import { storeBlob } from "./blobs.js";
import { Bulk } from "./bulk.js";
import { blobsIn, encodeRecord } from "./records.js";
import { sampleFile } from "./sample-files.js";
import type { Writer } from "./writer.js";

const MAX_LINES = 10;

/** Stores records from elsewhere. The sandbox's accounts take other authors' places in turn, and links follow. */
export class Loader {
  private readonly authors = new Map<string, Account>();
  private readonly newCids = new Map<string, string>();
  private readonly standIns = new Map<string, Uint8Array>();

  constructor(
    private readonly context: Context,
    private readonly writer: Writer,
  ) {}

  async load(items: LoadedItem[]): Promise<void> {
    const { accounts, activity, store } = this.context;
    const didOf = ({ uri }: Item): string => uri?.split("/")[2] ?? "";
    const dids = [...new Set(items.map(didOf))];
    const unused = accounts.all.filter(({ did }) => !dids.includes(did));
    const free = unused.length ? unused : accounts.all;
    let turn = 0;
    for (const did of dids)
      this.authors.set(did, (accounts.find(did) ?? free[turn++ % free.length]) as Account);
    await this.settleStrongRefs(items);

    const stored = new Set(
      store.all.flatMap(({ collections }) =>
        [...collections.values()].flat().map(({ cid }) => cid),
      ),
    );
    const bulk = new Bulk(this.writer);
    let refused = 0;
    for (const item of items) {
      try {
        await this.add(item, this.authors.get(didOf(item)) as Account, stored, bulk);
      } catch (error) {
        if (!(error instanceof Refusal) || error.status !== 400) throw error;
        if (refused++ < MAX_LINES) activity.tell("refusal", `${item.place}: ${error.message}`);
      }
    }
    await bulk.flush();
    const others = dids.filter((did) => did && !accounts.find(did)).length;
    const notes = [
      `Loaded ${count(items.length - refused, "record")}.`,
      others ? `Those of ${count(others, "other account")} went to the sandbox's own.` : "",
      refused
        ? `Left out ${refused} that cannot be stored: tsp-lexicon validate names them all.`
        : "",
    ];
    activity.tell(refused ? "warning" : "notice", notes.filter(Boolean).join(" "));
  }

  private async add(item: Item, account: Account, stored: Set<string>, bulk: Bulk): Promise<void> {
    if (item.problem || !isObject(item.value))
      throw new Refusal(item.problem ?? "This is no record.");
    const collection = item.collection ?? item.value.$type;
    if (typeof collection !== "string" || !hasFormat(collection, "nsid"))
      throw new Refusal("Nothing says which collection this is of. Give it a $type.");
    const value = { $type: collection, ...(this.moved(item.value as Json) as object) };
    const literal = /^literal:(.*)/.exec(
      this.context.catalog.recordDef(collection)?.key ?? "",
    )?.[1];
    const rkey = item.rkey ?? literal ?? TID.nextStr();
    if (!hasFormat(rkey, "record-key")) throw new Refusal("Its record key is not valid.");
    this.writer.check(collection, rkey, value);
    const { cid } = await encodeRecord(value);
    // One with no key would otherwise be added again at every start.
    if (!item.rkey && stored.has(cid.toString())) return;

    // The input has no blobs' bytes.
    for (const blob of blobsIn(value)) {
      const bytes =
        this.standIns.get(blob.mimeType) ?? sampleFile(blob.mimeType, this.standIns.size);
      this.standIns.set(blob.mimeType, bytes);
      storeBlob(this.context.store, account.did, blob, bytes);
    }
    await bulk.add(account, { action: "put", collection, rkey, value });
  }

  /** A record whose links are moved has a new CID, which the strong refs to it need in turn. */
  private async settleStrongRefs(items: Item[]): Promise<void> {
    if ([...this.authors].every(([did, account]) => !did || did === account.did)) return;
    const pending = new Map(
      items.flatMap(({ uri, value }) => (uri ? [[uri, value as Json] as const] : [])),
    );
    const settle = async (uri: string): Promise<void> => {
      const value = pending.get(uri);
      if (!pending.delete(uri) || value === undefined) return;
      // Waiting first keeps a long thread off the stack.
      const targets: string[] = await Promise.resolve([]);
      this.moved(value, (target) => targets.push(target));
      for (const target of targets) await settle(target);
      const block = await encodeRecord(this.moved(value)).catch(() => undefined);
      if (block) this.newCids.set(uri, block.cid.toString());
    };
    for (const uri of [...pending.keys()]) await settle(uri);
  }

  private moved(value: Json, onStrongRef?: (uri: string) => void, depth = 0): Json {
    if (typeof value === "string")
      return value.replace(/^(at:\/\/)?(did:[^/]+)/, (whole, scheme: string = "", did: string) => {
        const account = this.authors.get(did);
        return account ? scheme + account.did : whole;
      });
    if (typeof value !== "object" || value === null || depth > MAX_DATA_DEPTH) return value;
    if (Array.isArray(value)) return value.map((each) => this.moved(each, onStrongRef, depth + 1));
    const result: Record<string, Json> = {};
    for (const [key, child] of Object.entries(value))
      setKey(result, key, this.moved(child, onStrongRef, depth + 1));
    if (typeof value.uri !== "string" || typeof value.cid !== "string") return result;
    onStrongRef?.(value.uri);
    return { ...result, cid: this.newCids.get(value.uri) ?? value.cid };
  }
}
