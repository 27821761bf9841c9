import { randomBytes } from "node:crypto";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";
import type { Json } from "../../common/json.js";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import { toDisplayPath } from "../../disk/paths.js";
import type { ActivityLog } from "../activity-log.js";
import { EventHistory } from "../events/history.js";
import type { DataFolder } from "../storage/data-folder.js";
import { XrpcError } from "../xrpc-error.js";
import { Blockstore } from "./blockstore.js";
import { LOG_VERSION, type StoredBlob, type StoreEntry } from "./log-entries.js";
import { createPlaceholderFile } from "./placeholder-files.js";
import { createBlobRef, decodeRecord } from "./record-encoding.js";
import { Repository, type StoredRecord } from "./repository.js";

/** The prefix of the state keys that list loaded items which no commit names. */
export const LOADED_PREFIX = "loaded ";

/** All of a sandbox's data, in memory. Each change is written to the log first, and start-up replays the log. */
export class Store {
  readonly blocks = new Blockstore();
  readonly history = new EventHistory();
  readonly state = new Map<string, unknown>();
  /** Every blob that any account has had, by CID. */
  readonly knownBlobs = new Map<string, StoredBlob>();
  /** The `--load` items that were stored, at this start or an earlier one. */
  readonly loadIds = new Set<string>();
  /** The key that signs session tokens. */
  secret = "";
  private readonly repositoriesByDid = new Map<string, Repository>();
  private readonly blobBytes = new Map<string, Uint8Array>();
  /** Blobs whose file is known to match its CID. */
  private readonly verifiedBlobs = new Set<string>();

  /** @param folder Omit it to keep the data only in memory. */
  constructor(
    private readonly activity: ActivityLog,
    private readonly folder?: DataFolder,
  ) {}

  /** Gives a new log its first entry. */
  initialize(): void {
    if (!this.secret)
      this.add({ kind: "start", version: LOG_VERSION, secret: randomBytes(32).toString("hex") });
  }

  getRepository(did: string): Repository {
    const repository = this.repositoriesByDid.get(did) ?? new Repository(did);
    this.repositoriesByDid.set(did, repository);
    return repository;
  }

  get repositories(): Repository[] {
    return [...this.repositoriesByDid.values()];
  }

  countRecords(collection: string, repositories = this.repositories): number {
    return repositories.reduce(
      (sum, { collections }) => sum + (collections.get(collection)?.length ?? 0),
      0,
    );
  }

  get size(): number {
    return this.repositories.reduce((sum, { size }) => sum + size, 0);
  }

  findRecord(uri: string): StoredRecord | undefined {
    const [, , did = "", collection = "", rkey = ""] = uri.split("/");
    return this.repositoriesByDid.get(did)?.find(collection, rkey);
  }

  /** Decodes a current or past version of a record. */
  readRecord(cid: string): Record<string, Json> {
    return decodeRecord(this.blocks.byCid.get(cid) ?? new Uint8Array());
  }

  /** The encoded size of a record, in bytes. */
  getRecordSize(cid: string): number {
    return this.blocks.byCid.get(cid)?.length ?? 0;
  }

  /** Whether the blob's real bytes are stored, and intact. */
  hasBlobBytes(cid: string): boolean {
    return this.verifiedBlobs.has(cid) || this.readBlob(cid) !== undefined;
  }

  readBlobOrPlaceholder(cid: string): Uint8Array {
    return (
      this.readBlob(cid) ??
      createPlaceholderFile(this.knownBlobs.get(cid)?.mimeType ?? "", cid.charCodeAt(10))
    );
  }

  addBlob(blob: StoredBlob, bytes: Uint8Array | undefined): void {
    if (bytes && this.folder) this.saveOrThrow(() => this.folder?.writeBlob(blob.cid, bytes));
    else if (bytes) this.blobBytes.set(blob.cid, bytes);
    this.add({ ...blob, isStandIn: bytes ? undefined : true });
    if (bytes) this.verifiedBlobs.add(blob.cid);
  }

  /** Serves placeholders for blobs whose files are missing or damaged, until they are uploaded again. */
  markBlobsLost(blobs: StoredBlob[]): void {
    for (const blob of blobs) {
      this.knownBlobs.set(blob.cid, { ...blob, isStandIn: true });
      this.verifiedBlobs.delete(blob.cid);
    }
    const inUse = blobs
      .map(({ cid }) => cid)
      .filter((cid) => this.repositories.some((repository) => repository.blobs.has(cid)));
    if (inUse.length > 0)
      this.activity.log(
        "warning",
        `Missing or damaged in ${toDisplayPath(this.folder?.path ?? "")}: the bytes of ${pluralize(inUse.length, "blob")} (${formatTruncatedList(inUse)}). Placeholders are served until you upload the same files again.`,
      );
  }

  private readBlob(cid: string): Uint8Array | undefined {
    const blob = this.knownBlobs.get(cid);
    if (!blob || blob.isStandIn) return undefined;
    const bytes = this.folder ? this.folder.readBlob(cid) : this.blobBytes.get(cid);
    if (bytes && (this.verifiedBlobs.has(cid) || createBlobRef(bytes, "").ref.$link === cid)) {
      this.verifiedBlobs.add(cid);
      return bytes;
    }
    this.markBlobsLost([blob]);
    return undefined;
  }

  setState(key: string, value: unknown): void {
    this.add({ kind: "state", key, value });
  }

  add(entry: StoreEntry, bytes: Uint8Array = new Uint8Array()): void {
    this.saveOrThrow(() => this.folder?.append(entry, bytes));
    this.apply(entry, bytes);
  }

  private saveOrThrow(save: () => void): void {
    try {
      save();
    } catch (error) {
      const path = toDisplayPath(this.folder?.path ?? "");
      throw new XrpcError(
        `Nothing was written, since ${path} could not take it: ${describeError(error)}. Fix that, and try again.`,
        "InternalServerError",
        500,
      );
    }
  }

  /** Changes only what is in memory. */
  apply(entry: StoreEntry, bytes: Uint8Array): void {
    switch (entry.kind) {
      case "start":
        if (entry.version !== LOG_VERSION)
          throw new UserError(
            `The data in ${toDisplayPath(this.folder?.path ?? "")} is of version ${entry.version}, from a later release. Upgrade typespec-lexicon. To start again with no data, run tsp-lexicon dev --reset.`,
          );
        this.secret = entry.secret;
        return;
      case "state":
        if (entry.key.startsWith(LOADED_PREFIX))
          for (const id of entry.value as string[]) this.loadIds.add(id);
        else if (entry.value === undefined) this.state.delete(entry.key);
        else this.state.set(entry.key, entry.value);
        return;
      case "blob": {
        const known = this.knownBlobs.get(entry.cid);
        if (!known || known.isStandIn) this.knownBlobs.set(entry.cid, entry);
        this.getRepository(entry.did).blobs.set(entry.cid, entry);
        return;
      }
      case "commit": {
        let offset = 0;
        for (const [cid, length] of entry.blocks)
          this.blocks.byCid.set(cid, bytes.subarray(offset, (offset += length)));
        for (const id of entry.loadIds ?? []) this.loadIds.add(id);
        const repository = this.getRepository(entry.did);
        const commit = { ...entry, blocks: [], since: undefined, loadIds: undefined };
        const previous = repository.head;
        repository.apply(commit);
        this.history.add(commit, previous);
      }
    }
  }
}
