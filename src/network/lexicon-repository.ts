import { isObject, type JsonPath } from "../common/json.js";
import { SCHEMA_COLLECTION, type ShapeIssue } from "../lexicon/parsing/parse-lexicon.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { NetworkError } from "./errors.js";
import { XrpcResponseError, type XrpcClient } from "./xrpc-client.js";

/** A PDS accepts 200 writes and 1,000,000 bytes per request. The margin is for the envelope. */
const MAX_WRITES = 200;
const MAX_BATCH_BYTES = 990_000;
const MAX_SWAP_RETRIES = 5;
const LIST_RECORDS = "com.atproto.repo.listRecords";

/** The records of the lexicon collection, by key. They are not validated, and may not be lexicons. */
export type RecordsByKey = Map<string, { cid: string; value: unknown }>;

/** The records, and the commit that was current just before they were read. */
export interface RepositorySnapshot {
  commit: string;
  records: RecordsByKey;
}

export type RecordWrite =
  | { action: "create" | "update"; nsid: string; document: LexiconDocument }
  | { action: "delete"; nsid: string };

/** Someone else changed the lexicons between our read and our write. */
export class ConflictError extends NetworkError {}

function toRequest(write: RecordWrite): object {
  return {
    $type: `com.atproto.repo.applyWrites#${write.action}`,
    collection: SCHEMA_COLLECTION,
    rkey: write.nsid,
    ...("document" in write ? { value: { ...write.document, $type: SCHEMA_COLLECTION } } : {}),
  };
}

function getRequestSize(write: RecordWrite): number {
  return Buffer.byteLength(JSON.stringify(toRequest(write))) + 1;
}

/** Finds why a PDS would reject a valid lexicon, so that it can be reported before any batch is written. */
export function findStorageIssue(document: LexiconDocument): ShapeIssue | undefined {
  const size = getRequestSize({ action: "create", nsid: document.id, document });
  if (size <= MAX_BATCH_BYTES) return findNonInteger(document, []);
  const message = `At ${size} bytes it is too large for a PDS. Move some defs to another lexicon.`;
  return { path: [], message };
}

function findNonInteger(value: unknown, path: JsonPath): ShapeIssue | undefined {
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    return {
      path,
      message: `A record can hold only whole numbers, not ${value}. Write it as a string.`,
    };
  }
  if (typeof value !== "object" || value === null) return undefined;
  return Object.entries(value)
    .map(([key, child]) => findNonInteger(child, [...path, key]))
    .find(Boolean);
}

function splitIntoBatches(writes: RecordWrite[]): RecordWrite[][] {
  const batches: RecordWrite[][] = [];
  let bytes = 0;
  for (const write of writes) {
    const batch = batches.at(-1);
    const size = getRequestSize(write);
    const fits = batch && batch.length < MAX_WRITES && bytes + size <= MAX_BATCH_BYTES;
    bytes = (fits ? bytes : 0) + size;
    if (fits) batch.push(write);
    else batches.push([write]);
  }
  return batches;
}

/** One account's published lexicons. */
export class LexiconRepository {
  constructor(
    private readonly xrpc: XrpcClient,
    readonly did: string,
  ) {}

  /** A PDS reports an inactive repository only as not found, so on an error this asks for its status. */
  private async read(method: string, params: object): Promise<Record<string, unknown>> {
    try {
      return await this.xrpc.get(method, params);
    } catch (error) {
      if (
        !(error instanceof XrpcResponseError) ||
        error.status >= 500 ||
        error.error === "RecordNotFound"
      )
        throw error;
      const state = await this.xrpc
        .get("com.atproto.sync.getRepoStatus", { did: this.did })
        .catch(() => undefined);
      if (state?.active !== false) throw error;
      const advice =
        state.status === "deactivated"
          ? "Its owner can reactivate it by logging in."
          : "Ask its host.";
      throw new NetworkError(
        `The account ${this.did} is ${String(state.status ?? "not active")}, so nothing of it can be read or written. ${advice}`,
      );
    }
  }

  /** Fetches one record of any collection. Returns undefined if there is none. */
  async getRecord(collection: string, rkey: string): Promise<{ value: unknown } | undefined> {
    try {
      const { value } = await this.read("com.atproto.repo.getRecord", {
        repo: this.did,
        collection,
        rkey,
      });
      return { value };
    } catch (error) {
      if (error instanceof XrpcResponseError && error.error === "RecordNotFound") return undefined;
      throw error;
    }
  }

  async listLexicons(): Promise<RecordsByKey> {
    const records: RecordsByKey = new Map();
    for await (const page of this.listPages(SCHEMA_COLLECTION))
      for (const [key, record] of page) records.set(key, record);
    return records;
  }

  async *listPages(collection: string): AsyncGenerator<RecordsByKey> {
    const cursors = new Set<unknown>();
    for (let cursor: unknown; ; ) {
      const query = { repo: this.did, collection, limit: 100, cursor };
      const page = await this.read(LIST_RECORDS, query);
      if (!Array.isArray(page.records)) throw this.xrpc.malformedResponseError(LIST_RECORDS);
      const records: RecordsByKey = new Map();
      for (const record of page.records as unknown[]) {
        if (!isObject(record) || typeof record.uri !== "string")
          throw this.xrpc.malformedResponseError(LIST_RECORDS);
        const key = record.uri.slice(record.uri.lastIndexOf("/") + 1);
        records.set(key, { cid: String(record.cid), value: record.value });
      }
      yield records;
      cursor = page.cursor;
      if (!cursor || (cursors.has(cursor) && records.size === 0)) return;
      if (cursors.has(cursor)) throw this.xrpc.malformedResponseError(LIST_RECORDS);
      cursors.add(cursor);
    }
  }

  /** The commit is read first, so any write during the listing makes a later swap fail. */
  async takeSnapshot(): Promise<RepositorySnapshot> {
    const method = "com.atproto.sync.getLatestCommit";
    const { cid } = await this.read(method, { did: this.did });
    if (typeof cid !== "string") throw this.xrpc.malformedResponseError(method);
    return { commit: cid, records: await this.listLexicons() };
  }

  /** Applies the writes in atomic batches. Throws a ConflictError if someone else changes the lexicons meanwhile. */
  async applyWrites(
    writes: RecordWrite[],
    snapshot: RepositorySnapshot,
    onBatch: (batch: RecordWrite[]) => void,
  ): Promise<void> {
    const expectedCids = new Map([...snapshot.records].map(([key, { cid }]) => [key, cid]));
    const queue = splitIntoBatches(writes);
    let { commit } = snapshot;
    let retries = 0;

    for (let batch = queue.shift(); batch; batch = queue.shift()) {
      try {
        const request = { repo: this.did, swapCommit: commit, writes: batch.map(toRequest) };
        const response = await this.xrpc.post("com.atproto.repo.applyWrites", request);
        onBatch(batch);
        updateExpectedCids(expectedCids, batch, response.results);
        // If the response has no commit, the next swap fails and the repository is read again.
        if (isObject(response.commit)) commit = String(response.commit.cid);
        retries = 0;
      } catch (error) {
        if (!(error instanceof XrpcResponseError)) throw error;
        if (error.error === "InvalidSwap" && retries++ < MAX_SWAP_RETRIES) {
          commit = await this.getCommitIfUnchanged(expectedCids);
          queue.unshift(batch);
        } else if (error.status === 413 && batch.length > 1) {
          // Older servers and proxies have lower size limits.
          queue.unshift(batch.slice(0, batch.length >> 1), batch.slice(batch.length >> 1));
        } else {
          throw error;
        }
      }
    }
  }

  /** Returns the latest commit unless a lexicon has changed. A post or a like also makes a commit, which is no conflict. */
  private async getCommitIfUnchanged(expectedCids: Map<string, string>): Promise<string> {
    const { commit, records } = await this.takeSnapshot();
    const keys = new Set([...expectedCids.keys(), ...records.keys()]);
    const changed = [...keys].filter((key) => expectedCids.get(key) !== records.get(key)?.cid);
    if (changed.length === 0) return commit;
    throw new ConflictError(
      `Another writer changed ${changed.slice(0, 3).join(", ")} after the plan was made, so it was not overwritten.`,
    );
  }
}

function updateExpectedCids(
  expectedCids: Map<string, string>,
  batch: RecordWrite[],
  results: unknown,
): void {
  for (const [index, { action, nsid }] of batch.entries()) {
    const result: unknown = Array.isArray(results) ? results[index] : undefined;
    if (action === "delete") expectedCids.delete(nsid);
    else expectedCids.set(nsid, isObject(result) ? String(result.cid) : "");
  }
}
