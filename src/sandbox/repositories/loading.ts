import { TID } from "@atproto/common-web";
import { isObject, setKey, type Json } from "../../common/json.js";
import { count } from "../../common/text.js";
import { MAX_DATA_DEPTH } from "../../data/data-model.js";
import type { Item } from "../../data/envelopes.js";
import type { LoadedItem } from "../../disk/data/items.js";
import { digestOf } from "../../disk/digest.js";
import { hasFormat } from "../../lexicon/formats.js";
import type { Account } from "../accounts.js";
import type { Context } from "../context.js";
import { Refusal } from "../refusal.js";
import { storeBlob } from "./blobs.js";
import { Bulk } from "./bulk.js";
import { blobsIn, encodeRecord } from "./records.js";
import type { RecordWrite, Writer } from "./writer.js";

const MAX_LINES = 10;
const MARKS = "loaded ";

/** Stores records from elsewhere. The sandbox's accounts take other authors' places in turn, and links follow. */
export class Loader {
  private readonly authors = new Map<string, Account>();
  private readonly newCids = new Map<string, string>();
  private readonly taken = new Map<string, unknown>();
  private readonly repeats = new Map<string, number>();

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

    const earlier = new Set(
      [...store.state].flatMap(([key, marks]) =>
        key.startsWith(MARKS) ? (marks as string[]) : [],
      ),
    );
    const marks: string[] = [];
    const bulk = new Bulk(this.writer);
    let [refused, known] = [0, 0];
    for (const item of items) {
      try {
        const [account, write] = this.writeFor(item, this.authors.get(didOf(item)) as Account);
        const mark = this.markOf(item);
        if (earlier.has(mark)) known++;
        if (earlier.has(mark)) continue;
        await encodeRecord(write.value ?? {});
        for (const blob of blobsIn(write.value)) storeBlob(store, account.did, blob);
        await bulk.add(account, write);
        marks.push(mark);
      } catch (error) {
        if (!(error instanceof Refusal) || error.status !== 400) throw error;
        if (refused++ < MAX_LINES) activity.tell("refusal", `${item.place}: ${error.message}`);
      }
    }
    await bulk.flush();
    if (marks.length > 0) store.setState(MARKS + TID.nextStr(), marks);
    const others = dids.filter((did) => did && !accounts.find(did)).length;
    const notes = [
      `Loaded ${count(marks.length, "record")}.`,
      known ? `${known} that an earlier start loaded stay as they are now.` : "",
      others ? `Those of ${count(others, "other account")} went to the sandbox's own.` : "",
      refused ? `Left out ${refused} that cannot be stored.` : "",
    ];
    activity.tell(refused ? "warning" : "notice", notes.filter(Boolean).join(" "));
  }

  private writeFor(item: Item, author: Account): [Account, RecordWrite] {
    const { accounts, catalog } = this.context;
    if (item.problem || !isObject(item.value))
      throw new Refusal(item.problem ?? "This is no record.");
    const collection = item.collection ?? item.value.$type;
    if (typeof collection !== "string" || !hasFormat(collection, "nsid"))
      throw new Refusal("Nothing says which collection this is of. Give it a $type.");
    const value = { $type: collection, ...(this.moved(item.value as Json) as object) };
    const rkey = item.rkey ?? catalog.fixedKeyOf(collection) ?? TID.nextStr();
    if (!hasFormat(rkey, "record-key")) throw new Refusal("Its record key is not valid.");
    this.writer.check(collection, rkey, value);

    // A later version of the same record replaces it, and another author's does not.
    const source = item.uri ?? item;
    const placeIn = ({ did }: Account): string => `${did}/${collection}/${rkey}`;
    const account = (item.uri ? [author] : [author, ...accounts.all]).find(
      (each) => (this.taken.get(placeIn(each)) ?? source) === source,
    );
    if (!account)
      throw new Refusal(
        `Another record of the input has taken ${collection}/${rkey}, since the sandbox has only ${accounts.all.length} accounts.`,
      );
    this.taken.set(placeIn(account), source);
    return [account, { action: "put", collection, rkey, value }];
  }

  /** Knows an item again at a later start, so that what the app has since done to it stays. */
  private markOf({ uri, value }: Item): string {
    const digest = digestOf(JSON.stringify([uri, value])).slice(0, 16);
    const repeats = this.repeats.get(digest) ?? 0;
    this.repeats.set(digest, repeats + 1);
    return `${digest}${repeats || ""}`;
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
