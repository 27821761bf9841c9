import { decode } from "@atproto/lex-cbor";
import { lexToJson } from "@atproto/lex-json";
import { randomBytes } from "node:crypto";
import { Failure } from "../../common/failure.js";
import type { Json } from "../../common/json.js";
import { causeOf } from "../../disk/errors.js";
import { START_AGAIN, type SandboxFolder } from "../../disk/gate/sandbox-folder.js";
import { shownPath } from "../../disk/read.js";
import { EventHistory } from "../events/history.js";
import { Refusal } from "../refusal.js";
import { Blocks } from "./blocks.js";
import { LOG_VERSION, type Entry, type StoredBlob } from "./entries.js";
import { Repository, type StoredRecord } from "./repository.js";
import { sampleFile } from "./sample-files.js";

/** All that a sandbox holds, in memory. Each change goes to the log first, and a start replays the log. */
export class Store {
  readonly blocks = new Blocks();
  readonly history = new EventHistory();
  readonly state = new Map<string, unknown>();
  /** Every blob that any account has had, by CID. */
  readonly knownBlobs = new Map<string, StoredBlob>();
  /** Signs sessions. */
  secret = "";
  private readonly repositories = new Map<string, Repository>();
  private readonly blobBytes = new Map<string, Uint8Array>();

  /** @param folder None, to keep nothing. */
  constructor(private readonly folder?: SandboxFolder) {
    for (const [entry, bytes] of folder?.log?.entries() ?? []) this.apply(entry as Entry, bytes);
    if (!this.secret)
      this.add({ kind: "start", version: LOG_VERSION, secret: randomBytes(32).toString("hex") });
  }

  repositoryOf(did: string): Repository {
    const repository = this.repositories.get(did) ?? new Repository(did);
    this.repositories.set(did, repository);
    return repository;
  }

  get all(): Repository[] {
    return [...this.repositories.values()];
  }

  countOf(collection: string, repositories = this.all): number {
    return repositories.reduce(
      (sum, { collections }) => sum + (collections.get(collection)?.length ?? 0),
      0,
    );
  }

  get size(): number {
    return this.all.reduce((sum, { size }) => sum + size, 0);
  }

  recordAt(uri: string): StoredRecord | undefined {
    const [, , did = "", collection = "", rkey = ""] = uri.split("/");
    return this.repositories.get(did)?.find(collection, rkey);
  }

  /** A record, of now or of the past, as JSON. */
  valueOf(cid: string): Record<string, Json> {
    return lexToJson(decode(this.blocks.byCid.get(cid) ?? new Uint8Array())) as Record<
      string,
      Json
    >;
  }

  hasBytesOf(cid: string): boolean {
    const blob = this.knownBlobs.get(cid);
    return blob !== undefined && !blob.isStandIn;
  }

  bytesOfBlob(cid: string): Uint8Array {
    const stored = this.hasBytesOf(cid)
      ? (this.folder?.readBlob(cid) ?? this.blobBytes.get(cid))
      : undefined;
    return stored ?? sampleFile(this.knownBlobs.get(cid)?.mimeType ?? "", cid.charCodeAt(10));
  }

  addBlob(blob: StoredBlob, bytes: Uint8Array | undefined): void {
    if (bytes && this.folder) this.saving(() => this.folder?.writeBlob(blob.cid, bytes));
    else if (bytes) this.blobBytes.set(blob.cid, bytes);
    this.add({ ...blob, isStandIn: bytes ? undefined : true });
  }

  setState(key: string, value: unknown): void {
    this.add({ kind: "state", key, value });
  }

  add(entry: Entry, bytes: Uint8Array = new Uint8Array()): void {
    this.saving(() => this.folder?.log?.append(entry, bytes));
    this.apply(entry, bytes);
  }

  private saving(save: () => void): void {
    try {
      save();
    } catch (error) {
      const place = shownPath(this.folder?.path ?? "");
      throw new Refusal(
        `Nothing was written, since ${place} could not take it: ${causeOf(error)}. Fix that, and try again.`,
        "InternalServerError",
        500,
      );
    }
  }

  private apply(entry: Entry, bytes: Uint8Array): void {
    switch (entry.kind) {
      case "start":
        if (entry.version !== LOG_VERSION)
          throw new Failure(
            `The data in ${shownPath(this.folder?.path ?? "")} is of version ${entry.version}, from a later release. Upgrade typespec-lexicon. ${START_AGAIN}`,
          );
        this.secret = entry.secret;
        return;
      case "state":
        return void (entry.value === undefined
          ? this.state.delete(entry.key)
          : this.state.set(entry.key, entry.value));
      case "blob":
        if (!this.hasBytesOf(entry.cid)) this.knownBlobs.set(entry.cid, entry);
        return void this.repositoryOf(entry.did).blobs.set(entry.cid, entry);
      case "commit": {
        let at = 0;
        for (const [cid, length] of entry.blocks)
          this.blocks.byCid.set(cid, bytes.subarray(at, (at += length)));
        const repository = this.repositoryOf(entry.did);
        const [commit, previous] = [{ ...entry, blocks: [] }, repository.head];
        repository.apply(commit);
        this.history.add(commit, previous);
      }
    }
  }
}
