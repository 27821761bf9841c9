import { TID } from "@atproto/common-web";
import { isObject, setKey, type Json } from "../../common/json.js";
import { pluralize } from "../../common/text.js";
import { MAX_DATA_DEPTH } from "../../data/check-data-model.js";
import type { DataItem } from "../../data/unwrap-records.js";
import type { LoadedItem } from "../../disk/data-files/load-records.js";
import { digestOf } from "../../disk/digest.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import type { Account } from "../accounts.js";
import type { SandboxContext } from "../context.js";
import { XrpcError } from "../xrpc-error.js";
import { BatchWriter } from "./batch-writer.js";
import { storeBlob } from "./blobs.js";
import { collectBlobRefs, encodeRecord } from "./record-encoding.js";
import type { RecordWrite, RecordWriter } from "./record-writer.js";
import { LOADED_PREFIX } from "./store.js";

const MAX_LOGGED_ERRORS = 10;

/** Stores the records of `--load`. Other authors are mapped to the sandbox's accounts in rotation, and links are rewritten to match. */
export class RecordLoader {
  private readonly authors = new Map<string, Account>();
  private readonly newCids = new Map<string, string>();
  private readonly sourcesByPath = new Map<string, unknown>();
  private readonly repeats = new Map<string, number>();

  constructor(
    private readonly context: SandboxContext,
    private readonly writer: RecordWriter,
  ) {}

  async load(items: LoadedItem[]): Promise<void> {
    const { accounts, activity, store } = this.context;
    const getAuthorDid = ({ uri }: DataItem): string => uri?.split("/")[2] ?? "";
    const dids = [...new Set(items.map(getAuthorDid))];
    const unused = accounts.all.filter(({ did }) => !dids.includes(did));
    const free = unused.length ? unused : accounts.all;
    let turn = 0;
    for (const did of dids)
      this.authors.set(did, (accounts.find(did) ?? free[turn++ % free.length]) as Account);
    await this.computeNewCids(items);

    const ids: string[] = [];
    const batch = new BatchWriter(this.writer);
    let rejected = 0;
    let alreadyLoaded = 0;
    for (const item of items) {
      try {
        const { value } = item;
        const [account, write] = this.planWrite(
          item,
          value,
          this.authors.get(getAuthorDid(item)) as Account,
        );
        const id = this.getLoadId(item.uri, value);
        if (store.loadIds.has(id)) {
          alreadyLoaded++;
          continue;
        }
        const { bytes } = await encodeRecord(write.value ?? {});
        for (const blob of collectBlobRefs(write.value)) storeBlob(store, account.did, blob);
        await batch.add(account, write, { id, bytes: bytes.length });
        ids.push(id);
      } catch (error) {
        if (!(error instanceof XrpcError) || error.status !== 400) throw error;
        if (rejected++ < MAX_LOGGED_ERRORS)
          activity.log("error", `${item.location}: ${error.message}`);
      }
    }
    await batch.flush();
    // An item that equals the stored record causes no commit, so its id is saved separately.
    const unchanged = ids.filter((id) => !store.loadIds.has(id));
    if (unchanged.length > 0) store.setState(LOADED_PREFIX + TID.nextStr(), unchanged);
    const otherAuthors = dids.filter((did) => did && !accounts.find(did)).length;
    const notes = [
      `Loaded ${pluralize(ids.length, "record")}.`,
      alreadyLoaded ? `${alreadyLoaded} that an earlier start loaded stay as they are now.` : "",
      otherAuthors
        ? `Those of ${pluralize(otherAuthors, "other account")} went to the sandbox's own.`
        : "",
      rejected ? `Left out ${rejected} that cannot be stored.` : "",
    ];
    activity.log(rejected ? "warning" : "info", notes.filter(Boolean).join(" "));
  }

  private planWrite(item: DataItem, original: unknown, author: Account): [Account, RecordWrite] {
    const { accounts, catalog } = this.context;
    if (item.error || !isObject(original)) throw new XrpcError(item.error ?? "This is no record.");
    const collection = item.collection ?? original.$type;
    if (typeof collection !== "string" || !hasFormat(collection, "nsid"))
      throw new XrpcError("Nothing says which collection this is of. Give it a $type.");
    const value = { $type: collection, ...(this.rewriteLinks(original as Json) as object) };
    const rkey = item.rkey ?? catalog.getLiteralKey(collection) ?? TID.nextStr();
    if (!hasFormat(rkey, "record-key")) throw new XrpcError("Its record key is not valid.");
    this.writer.validateRecord(collection, rkey, value);

    // A later version of the same record replaces it. Another author's record must not.
    const source = item.uri ?? item;
    const getPath = ({ did }: Account): string => `${did}/${collection}/${rkey}`;
    const account = (item.uri ? [author] : [author, ...accounts.all]).find(
      (each) => (this.sourcesByPath.get(getPath(each)) ?? source) === source,
    );
    if (!account)
      throw new XrpcError(
        `Another record of the input has taken ${collection}/${rkey}, since the sandbox has only ${accounts.all.length} accounts.`,
      );
    this.sourcesByPath.set(getPath(account), source);
    return [account, { action: "put", collection, rkey, value }];
  }

  /** Identifies an item across restarts, so that loading it again does not undo the app's changes to it. */
  private getLoadId(uri: string | undefined, value: unknown): string {
    const digest = digestOf(JSON.stringify([uri, value])).slice(0, 16);
    const repeats = this.repeats.get(digest) ?? 0;
    this.repeats.set(digest, repeats + 1);
    return `${digest}${repeats || ""}`;
  }

  /** Rewriting a record's links changes its CID, so the strong refs to it need the new one. */
  private async computeNewCids(items: DataItem[]): Promise<void> {
    if ([...this.authors].every(([did, account]) => !did || did === account.did)) return;
    const pending = new Map(items.flatMap((item) => (item.uri ? [[item.uri, item] as const] : [])));
    const computeCid = async (uri: string): Promise<void> => {
      const item = pending.get(uri);
      if (!pending.delete(uri) || !item || item.error) return;
      // Awaiting first unwinds the stack, which a long chain of replies would overflow.
      await Promise.resolve();
      const targets: string[] = [];
      this.rewriteLinks(item.value as Json, (target) => targets.push(target));
      for (const target of targets) await computeCid(target);
      const block = await encodeRecord(this.rewriteLinks(item.value as Json)).catch(
        () => undefined,
      );
      if (block) this.newCids.set(uri, block.cid.toString());
    };
    for (const uri of [...pending.keys()]) await computeCid(uri);
  }

  private rewriteLinks(value: Json, onStrongRef?: (uri: string) => void, depth = 0): Json {
    if (typeof value === "string")
      return value.replace(/^(at:\/\/)?(did:[^/]+)/, (match, scheme: string = "", did: string) => {
        const account = this.authors.get(did);
        return account ? scheme + account.did : match;
      });
    if (typeof value !== "object" || value === null || depth > MAX_DATA_DEPTH) return value;
    if (Array.isArray(value))
      return value.map((each) => this.rewriteLinks(each, onStrongRef, depth + 1));
    const result: Record<string, Json> = {};
    for (const [key, child] of Object.entries(value))
      setKey(result, key, this.rewriteLinks(child, onStrongRef, depth + 1));
    if (typeof value.uri !== "string" || typeof value.cid !== "string") return result;
    onStrongRef?.(value.uri);
    return { ...result, cid: this.newCids.get(value.uri) ?? value.cid };
  }
}
