import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";
import { toDisplayPath } from "../../disk/paths.js";
import { writeFileAtomic } from "../../disk/write/atomic-write.js";
import { makeIgnoredFolder, STATE_FOLDER } from "../../disk/write/state-files.js";
import { AppendLog, encodeEntry, type DamagedRange, type LogEntry } from "./append-log.js";
import { FolderLock } from "./folder-lock.js";

const COPY_CHUNK = 1 << 20;

/** The folder that holds a sandbox's data: a log, and a file for each blob. Only one sandbox can use it at a time. */
export class DataFolder {
  private log?: AppendLog;
  /** The entries of a log that is being built in memory, to replace the one on disk. */
  private newLog?: Buffer[];
  /** During a reset, the blobs that will replace those on disk. */
  private newBlobs?: Map<string, Uint8Array>;
  /** Damage at the end of the log that has not been moved out of it yet. */
  private damagedTail?: DamagedRange;
  private readonly logPath: string;
  private readonly blobsPath: string;
  /** Where damaged bytes are kept. */
  readonly damagedPath: string;

  private constructor(
    readonly path: string,
    private readonly lock: FolderLock,
  ) {
    this.logPath = join(path, "log");
    this.blobsPath = join(path, "blobs");
    this.damagedPath = join(path, `log.damaged-${new Date().toISOString().replace(/[:.]/g, "-")}`);
  }

  /** @param isReset Start empty. The disk is not touched until `finishReset`. */
  static async open(root: string, isReset: boolean): Promise<DataFolder> {
    const path = join(makeIgnoredFolder(join(root, STATE_FOLDER)), "sandbox");
    mkdirSync(path, { recursive: true });
    const lock = await FolderLock.take(path);
    if ("pid" in lock)
      throw new UserError(
        `Another sandbox (process ${lock.pid}) is using the data in ${toDisplayPath(path)}. Stop it, or give this one --memory and a --port of its own.`,
      );
    const folder = new DataFolder(path, lock);
    try {
      if (isReset) {
        folder.newLog = [];
        folder.newBlobs = new Map();
      } else {
        folder.openLog();
      }
      return folder;
    } catch (error) {
      folder.close();
      throw error;
    }
  }

  contents(): Iterable<LogEntry | DamagedRange> {
    return this.log?.contents() ?? [];
  }

  /** Reads the beginning of a damaged range, to guess what it contained. */
  readDamagedText({ start, end }: DamagedRange): string {
    return this.log?.read(start, Math.min(end - start, COPY_CHUNK)).toString("latin1") ?? "";
  }

  append(json: object, bytes: Uint8Array): void {
    if (this.newLog) return void this.newLog.push(encodeEntry(json, bytes));
    this.assertLockHeld();
    if (this.damagedTail) this.moveTailAside(this.damagedTail);
    this.log?.append(encodeEntry(json, bytes));
  }

  /** If this fails, as on a full disk, it is tried again before each append. */
  moveTailAside(tail: DamagedRange): void {
    this.damagedTail = tail;
    this.assertLockHeld();
    writeDurably(this.damagedPath, this.readChunks(tail));
    this.log?.truncate(tail.start);
    this.damagedTail = undefined;
  }

  /** Replaces the log from `start` on with the entries that `rebuild` appends, and keeps the original aside. */
  async rewriteFrom(start: number, rebuild: () => Promise<void>): Promise<void> {
    const entries = (this.newLog = [...this.readChunks({ start: 0, end: start })]);
    await rebuild();
    try {
      this.assertLockHeld();
      writeDurably(this.damagedPath, this.readChunks({ start: 0, end: this.log?.size ?? 0 }));
      this.replaceLog(entries);
    } catch (error) {
      throw new UserError(
        `${toDisplayPath(this.logPath)} is damaged at byte ${start}, and the repaired log could not be saved: ${describeError(error)}. Nothing was changed. Fix that, and start again.`,
      );
    }
  }

  /** Deletes the old data, and saves what was written since the start. Does nothing without a reset. */
  finishReset(): void {
    const { newLog, newBlobs } = this;
    if (!newLog || !newBlobs) return;
    try {
      this.assertLockHeld();
      if (!this.hasRoomAfterReset(newLog, [...newBlobs.values()]))
        throw new UserError("the disk is too full for the new data, so the old data was kept");
      // Deleting comes first, to make room on a full disk.
      for (const path of [this.logPath, this.blobsPath])
        rmSync(path, { recursive: true, force: true });
      this.replaceLog(newLog);
      this.newBlobs = undefined;
      for (const [cid, bytes] of newBlobs) this.writeBlob(cid, bytes);
    } catch (error) {
      throw new UserError(
        `Could not reset ${toDisplayPath(this.path)}: ${describeError(error)}. Fix that, or use --memory.`,
      );
    }
  }

  /** Undefined if the file is missing. */
  getBlobSize(cid: string): number | undefined {
    return statSync(join(this.blobsPath, cid), { throwIfNoEntry: false })?.size;
  }

  readBlob(cid: string): Uint8Array | undefined {
    if (this.newBlobs) return this.newBlobs.get(cid);
    const path = join(this.blobsPath, cid);
    return existsSync(path) ? readFileSync(path) : undefined;
  }

  writeBlob(cid: string, bytes: Uint8Array): void {
    if (this.newBlobs) return void this.newBlobs.set(cid, bytes);
    this.assertLockHeld();
    writeFileAtomic(join(this.blobsPath, cid), bytes);
  }

  close(): void {
    this.log?.close();
    this.lock.release();
  }

  private openLog(): void {
    rmSync(`${this.logPath}.new`, { force: true });
    this.log = new AppendLog(this.logPath);
    if (!this.lock.isPreviousHolderPossiblyAlive) return;
    try {
      // If the previous holder is still running, it now has a deleted file open and will not write to it.
      this.replaceLog(this.readChunks({ start: 0, end: this.log.size }));
    } catch {
      // There is no room for a copy. The checks before each append still apply.
    }
  }

  private assertLockHeld(): void {
    if (this.lock.isHeld) return;
    if (!existsSync(this.logPath)) this.log?.assertUnchanged();
    throw new UserError("another sandbox has taken it over, so stop this one");
  }

  private replaceLog(chunks: Iterable<Buffer>): void {
    writeDurably(`${this.logPath}.new`, chunks);
    // Windows cannot replace a file that is open.
    this.log?.close();
    this.log = this.newLog = undefined;
    try {
      renameSync(`${this.logPath}.new`, this.logPath);
    } finally {
      this.log = new AppendLog(this.logPath);
    }
  }

  /** Whether the new data would fit on the disk once the old data is gone. */
  private hasRoomAfterReset(log: Buffer[], blobs: Uint8Array[]): boolean {
    const { bavail, blocks, bsize } = statfsSync(this.path);
    const countBlocks = (sizes: number[]): number =>
      sizes.reduce((sum, size) => sum + Math.ceil(size / bsize), 0);
    const logSize = log.reduce((sum, { length }) => sum + length, 0);
    const oldBlobs = existsSync(this.blobsPath) ? readdirSync(this.blobsPath) : [];
    const freed = countBlocks([
      statSync(this.logPath, { throwIfNoEntry: false })?.size ?? 0,
      ...oldBlobs.map((cid) => this.getBlobSize(cid) ?? 0),
    ]);
    const needed = countBlocks([logSize, ...blobs.map(({ length }) => length)]);
    // Some virtual file systems report a size of zero.
    return blocks === 0 || needed <= bavail + freed;
  }

  private *readChunks({ start, end }: DamagedRange): Generator<Buffer> {
    for (let at = start; this.log && at < end; at += COPY_CHUNK)
      yield this.log.read(at, Math.min(COPY_CHUNK, end - at));
  }
}

/** The file is complete and survives a power cut, or else it does not exist. */
function writeDurably(path: string, chunks: Iterable<Buffer>): void {
  const file = openSync(path, "w", 0o600);
  try {
    for (const chunk of chunks) writeFileSync(file, chunk);
    fsyncSync(file);
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  } finally {
    closeSync(file);
  }
}
