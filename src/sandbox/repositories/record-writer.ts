import { TID } from "@atproto/common-web";
import { quoteValue, type Json } from "../../common/json.js";
import { checkDataModel } from "../../data/check-data-model.js";
import { IssueCollector, type ValidationIssue } from "../../data/validation-issues.js";
import type { Account } from "../accounts.js";
import type { SandboxContext } from "../context.js";
import { formatIssues } from "../lexicon-catalog.js";
import { LIMITS } from "../limits.js";
import { XrpcError } from "../xrpc-error.js";
import { createCommit, type EncodedOperation } from "./commits.js";
import type { Commit, Operation } from "./log-entries.js";
import { collectBlobRefs, encodeRecord, type BlobRef } from "./record-encoding.js";
import { getRecordUri, type Repository } from "./repository.js";

export interface RecordWrite {
  /** `put` and `remove` work whether or not the record exists, and do nothing if there is nothing to change. */
  action: "create" | "update" | "delete" | "put" | "remove";
  collection: string;
  rkey?: string;
  value?: Record<string, Json>;
  /** The CID that the record must have, or null if it must not exist. */
  swap?: string | null;
}

export interface WriteOptions {
  swapCommit?: string;
  /** As in `com.atproto.repo`: false skips lexicon validation, and true requires a lexicon. */
  validate?: boolean;
  /** For samples and loaded records. The writes are not logged one by one, and the caller has stored their blobs. */
  isBulk?: boolean;
  /** Identifies the `--load` items in this write. Stored in the same log entry as the commit. */
  loadIds?: string[];
}

export interface WriteResult {
  /** Undefined if nothing changed. */
  commit?: Pick<Commit, "cid" | "rev">;
  results: { uri: string; cid?: string; validationStatus?: "valid" | "unknown" }[];
}

/** What a list of writes would do. Nothing is stored yet. */
interface WritePlan {
  results: WriteResult["results"];
  operations: EncodedOperation[];
  blobs: BlobRef[];
  /** The first conflict with a stored record. Invalid records and a wrong `swapCommit` are reported before it. */
  conflict?: XrpcError;
}

/** Every change to a record goes through this class, whether it comes from XRPC, the pages, samples or `--load`. */
export class RecordWriter {
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly context: SandboxContext) {}

  /** Applies all of the writes or none. Calls run one at a time. */
  write(account: Account, writes: RecordWrite[], options: WriteOptions = {}): Promise<WriteResult> {
    const result = this.queue.then(() => this.applyWrites(account, writes, options));
    this.queue = result.catch(() => {});
    return result;
  }

  async waitUntilIdle(): Promise<void> {
    await this.queue;
  }

  private async applyWrites(
    account: Account,
    writes: RecordWrite[],
    options: WriteOptions,
  ): Promise<WriteResult> {
    const { store, signal } = this.context;
    if (signal.aborted) throw new XrpcError("The sandbox is stopping.", "ServiceUnavailable", 503);
    if (writes.length > LIMITS.writesInBatch)
      throw new XrpcError(
        `Too many writes. Max: ${LIMITS.writesInBatch}. Send them in several batches.`,
      );
    const repository = store.getRepository(account.did);
    const { results, operations, blobs, conflict } = await this.planWrites(
      repository,
      writes,
      options.validate,
    );
    if (operations.length === 0 && writes.length > 0) return { results };

    assertHeadIs(repository, options.swapCommit);
    if (conflict) throw conflict;
    if (!options.isBulk) for (const blob of blobs) assertUploaded(repository, blob);

    const { cid, rev } = await createCommit(store, account, operations, {
      loadIds: options.loadIds,
    });
    if (!options.isBulk) this.logOperations(account, operations);
    return { commit: { cid, rev }, results };
  }

  /** Validates and encodes the records. Each write sees the effect of the earlier ones in the list. */
  private async planWrites(
    repository: Repository,
    writes: RecordWrite[],
    validate?: boolean,
  ): Promise<WritePlan> {
    const plan: WritePlan = { results: [], operations: [], blobs: [] };
    const pendingCids = new Map<string, string | undefined>();
    for (const [index, write] of writes.entries()) {
      const { collection, rkey = TID.nextStr() } = write;
      const uri = getRecordUri({ did: repository.did, collection, rkey });
      const errorPrefix = writes.length > 1 ? `writes[${index}]: ` : "";
      const value = write.value && { $type: collection, ...write.value };
      const validationStatus =
        value && this.validateRecord(collection, rkey, value, validate, errorPrefix);
      const block = value && (await encodeRecord(value));
      const cid = block?.cid.toString();
      plan.results.push({ uri, cid, validationStatus });

      const prev = repository.find(collection, rkey)?.cid;
      const currentCid = pendingCids.has(uri) ? pendingCids.get(uri) : prev;
      if ((write.action === "put" || write.action === "remove") && cid === currentCid) continue;
      pendingCids.set(uri, cid);

      const action = resolveAction(write, currentCid);
      plan.conflict ??=
        findSwapConflict(write, currentCid) ??
        findExistenceConflict(action, uri, currentCid, errorPrefix);
      const blobRefs = collectBlobRefs(value);
      plan.blobs.push(...blobRefs);
      plan.operations.push({
        action,
        collection,
        rkey,
        cid,
        prev,
        block,
        blobs: toBlobCids(blobRefs),
      });
    }
    return plan;
  }

  private logOperations({ did, handle }: Account, operations: Operation[]): void {
    for (const { action, collection, rkey } of operations) {
      const uri = action === "delete" ? undefined : getRecordUri({ did, collection, rkey });
      this.context.activity.log("write", `${handle} ${action}d ${collection}/${rkey}`, uri);
    }
  }

  /** Throws if the record may not be stored. Otherwise it returns the record's `validationStatus`. */
  validateRecord(
    collection: string,
    rkey: string,
    value: Record<string, Json>,
    validate?: boolean,
    errorPrefix = "",
  ): "valid" | "unknown" | undefined {
    const invalidRecord = (issues: ValidationIssue[]): XrpcError => {
      const error = new XrpcError(
        `${errorPrefix}Invalid ${collection} record: ${formatIssues(issues, "record")}`,
      );
      error.issues = issues;
      return error;
    };
    const dataModel = new IssueCollector();
    checkDataModel(value, dataModel);
    if (dataModel.tooDeep) throw invalidRecord([dataModel.tooDeep]);
    if (value.$type !== collection)
      throw new XrpcError(
        `${errorPrefix}Invalid $type: expected ${collection}, got ${quoteValue(value.$type)}.`,
      );
    const lexiconIssues =
      validate === false ? undefined : this.context.catalog.validateRecord(collection, rkey, value);
    if (lexiconIssues?.length) throw invalidRecord(lexiconIssues);
    if (dataModel.found.length) throw invalidRecord(dataModel.found);
    if (lexiconIssues) return "valid";
    if (validate)
      throw new XrpcError(
        `${errorPrefix}Unknown lexicon type: ${collection}. Fetch it with tsp-lexicon pull, or leave out "validate".`,
      );
    return validate === false ? undefined : "unknown";
  }
}

function resolveAction({ action, value }: RecordWrite, currentCid?: string): Operation["action"] {
  if (!value || action === "remove") return "delete";
  if (action === "put") return currentCid ? "update" : "create";
  return action;
}

function findSwapConflict({ swap }: RecordWrite, currentCid?: string): XrpcError | undefined {
  if (swap === undefined || swap === (currentCid ?? null)) return undefined;
  return new XrpcError(
    `Record was at ${currentCid ?? "null"}, and not at ${swap}. Read it again.`,
    "InvalidSwap",
  );
}

/** A real PDS responds to these with 500. The sandbox does too, so that an app sees it during development. */
function findExistenceConflict(
  action: Operation["action"],
  uri: string,
  currentCid: string | undefined,
  errorPrefix: string,
): XrpcError | undefined {
  const exists = currentCid !== undefined;
  const mustExist = action !== "create";
  if (exists === mustExist) return undefined;
  const state = exists ? "There is already a" : "There is no";
  const method = action === "delete" ? "deleteRecord" : "putRecord";
  return new XrpcError(
    `${errorPrefix}${state} record at ${uri}. Use ${method}, which takes either case.`,
    "InternalServerError",
    500,
  );
}

/** Returns undefined for an empty list, which leaves the field out of the log. */
function toBlobCids(blobs: BlobRef[]): string[] | undefined {
  return blobs.length > 0 ? [...new Set(blobs.map(({ ref }) => ref.$link))] : undefined;
}

function assertHeadIs({ head }: Repository, swapCommit?: string): void {
  if (swapCommit !== undefined && swapCommit !== head?.cid)
    throw new XrpcError(
      `Commit was at ${head?.cid}, and not at ${swapCommit}. Read it again.`,
      "InvalidSwap",
    );
}

function assertUploaded(
  { blobs, blobReferences }: Repository,
  { ref: { $link: cid }, mimeType, size }: BlobRef,
): void {
  const uploaded = blobs.get(cid);
  if (!uploaded)
    throw new XrpcError(
      `Could not find blob: ${cid}. Upload it to this account first.`,
      "BlobNotFound",
    );
  // A PDS checks the type and size only until a record references the blob.
  if (blobReferences.has(cid)) return;
  if (uploaded.mimeType !== mimeType)
    throw new XrpcError(
      `The blob ${cid} is ${uploaded.mimeType}, and not ${mimeType}. Use what uploadBlob gave.`,
      "InvalidMimeType",
    );
  if (uploaded.size !== size)
    throw new XrpcError(
      `The blob ${cid} has ${uploaded.size} bytes, and not ${size}. Use what uploadBlob gave.`,
      "InvalidSize",
    );
}
