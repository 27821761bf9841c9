import { TID } from "@atproto/common-web";
import { show, type Json } from "../../common/json.js";
import { checkDataModel } from "../../data/data-model.js";
import { IssueCollector, type ValidationIssue } from "../../data/validation-issues.js";
import type { Account } from "../accounts.js";
import { describeFaults } from "../catalog.js";
import type { Context } from "../context.js";
import { LIMITS } from "../limits.js";
import { XrpcError } from "../xrpc-error.js";
import { commit, type EncodedOperation } from "./commits.js";
import type { Commit } from "./entries.js";
import { blobsIn, encodeRecord, type BlobRef } from "./records.js";
import { uriOf, type Repository } from "./repository.js";

export interface RecordWrite {
  /** `put` and `remove` take the key as it is, and do nothing if there is nothing to change. */
  action: "create" | "update" | "delete" | "put" | "remove";
  collection: string;
  rkey?: string;
  value?: Record<string, Json>;
  /** The CID that must be there, or null for none. */
  swap?: string | null;
}

export interface WriteOptions {
  swapCommit?: string;
  /** As `com.atproto.repo` has it: false skips the lexicon, and true insists on one. */
  validate?: boolean;
  /** Samples or loaded records: too many for a line each, and their blobs are seen to. */
  isBulk?: boolean;
  /** Identifies the `--load` items in this write. Stored in the same log entry as the commit. */
  loadIds?: string[];
}

export interface Written {
  /** Undefined if nothing changed. */
  commit?: Pick<Commit, "cid" | "rev">;
  results: { uri: string; cid?: string; validationStatus?: "valid" | "unknown" }[];
}

/** The one way in which records change, for XRPC, pages, samples and loading alike. */
export class Writer {
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly context: Context) {}

  /** All of the writes, or none. Calls take turns. */
  write(account: Account, writes: RecordWrite[], options: WriteOptions = {}): Promise<Written> {
    const result = this.last.then(() => this.carryOut(account, writes, options));
    this.last = result.catch(() => {});
    return result;
  }

  async finished(): Promise<void> {
    await this.last;
  }

  private async carryOut(
    account: Account,
    writes: RecordWrite[],
    options: WriteOptions,
  ): Promise<Written> {
    const { store, activity, signal } = this.context;
    if (signal.aborted) throw new XrpcError("The sandbox is stopping.", "ServiceUnavailable", 503);
    if (writes.length > LIMITS.writesInBatch)
      throw new XrpcError(
        `Too many writes. Max: ${LIMITS.writesInBatch}. Send them in several batches.`,
      );
    const repository = store.repositoryOf(account.did);
    const results: Written["results"] = [];
    const operations: EncodedOperation[] = [];
    const blobs: BlobRef[] = [];
    const batch = new Map<string, string | undefined>();
    const conflicts: XrpcError[] = [];

    for (const [at, write] of writes.entries()) {
      const { collection, rkey = TID.nextStr(), swap } = write;
      const uri = uriOf({ did: account.did, collection, rkey });
      const value = write.value && { $type: collection, ...write.value };
      const place = writes.length > 1 ? `writes[${at}]: ` : "";
      const validationStatus =
        value && this.check(collection, rkey, value, options.validate, place);
      const block = value && (await encodeRecord(value));
      const [cid, prev] = [block?.cid.toString(), repository.find(collection, rkey)?.cid];
      const current = batch.has(uri) ? batch.get(uri) : prev;
      results.push({ uri, cid, validationStatus });
      if ((write.action === "put" || write.action === "remove") && cid === current) continue;

      const action = !value
        ? "delete"
        : write.action === "put"
          ? current
            ? "update"
            : "create"
          : write.action;
      if (swap !== undefined && swap !== (current ?? null))
        conflicts.push(
          new XrpcError(
            `Record was at ${current ?? "null"}, and not at ${swap}. Read it again.`,
            "InvalidSwap",
          ),
        );
      // A PDS has no better answer than 500 to these, and an app should meet it here first.
      else if ((action === "create") === (current !== undefined))
        conflicts.push(
          new XrpcError(
            `${place}${current ? "There is already a" : "There is no"} record at ${uri}. ${action === "delete" ? "Use deleteRecord" : "Use putRecord"}, which takes either case.`,
            "InternalServerError",
            500,
          ),
        );
      batch.set(uri, cid);
      const held = blobsIn(value);
      blobs.push(...held);
      const heldCids = held.length ? [...new Set(held.map(({ ref }) => ref.$link))] : undefined;
      operations.push({
        action: action as EncodedOperation["action"],
        collection,
        rkey,
        cid,
        prev,
        block,
        blobs: heldCids,
      });
    }
    if (operations.length === 0 && writes.length > 0) return { results };
    if (options.swapCommit !== undefined && options.swapCommit !== repository.head?.cid)
      throw new XrpcError(
        `Commit was at ${repository.head?.cid}, and not at ${options.swapCommit}. Read it again.`,
        "InvalidSwap",
      );
    if (conflicts[0]) throw conflicts[0];
    for (const blob of options.isBulk ? [] : blobs) requireUploaded(repository, blob);

    const { cid, rev } = await commit(store, account, operations, { loadIds: options.loadIds });
    for (const { action, collection, rkey } of options.isBulk ? [] : operations)
      activity.tell(
        "write",
        `${account.handle} ${action}d ${collection}/${rkey}`,
        action === "delete" ? undefined : uriOf({ ...account, collection, rkey }),
      );
    return { commit: { cid, rev }, results };
  }

  /** Refuses a record that may not be stored, and otherwise says how far it was checked. */
  check(
    collection: string,
    rkey: string,
    value: Record<string, Json>,
    validate?: boolean,
    place = "",
  ): "valid" | "unknown" | undefined {
    const refusal = (faults: ValidationIssue[]): XrpcError =>
      Object.assign(
        new XrpcError(`${place}Invalid ${collection} record: ${describeFaults(faults, "record")}`),
        { faults },
      );
    const model = new IssueCollector();
    checkDataModel(value, model);
    if (model.tooDeep) throw refusal([model.tooDeep]);
    if (value.$type !== collection)
      throw new XrpcError(
        `${place}Invalid $type: expected ${collection}, got ${show(value.$type)}.`,
      );
    const faults =
      validate === false ? undefined : this.context.catalog.faultsIn(collection, rkey, value);
    if (faults?.length || model.found.length) throw refusal(faults?.length ? faults : model.found);
    if (validate && !faults)
      throw new XrpcError(
        `${place}Unknown lexicon type: ${collection}. Fetch it with tsp-lexicon pull, or leave out "validate".`,
      );
    return faults ? "valid" : validate === false ? undefined : "unknown";
  }
}

function requireUploaded(
  { blobs, holders }: Repository,
  { ref: { $link: cid }, mimeType, size }: BlobRef,
): void {
  const found = blobs.get(cid);
  if (!found)
    throw new XrpcError(
      `Could not find blob: ${cid}. Upload it to this account first.`,
      "BlobNotFound",
    );
  // A PDS compares only until a record holds the blob.
  if (holders.has(cid)) return;
  if (found.mimeType !== mimeType)
    throw new XrpcError(
      `The blob ${cid} is ${found.mimeType}, and not ${mimeType}. Use what uploadBlob gave.`,
      "InvalidMimeType",
    );
  if (found.size !== size)
    throw new XrpcError(
      `The blob ${cid} has ${found.size} bytes, and not ${size}. Use what uploadBlob gave.`,
      "InvalidSize",
    );
}
