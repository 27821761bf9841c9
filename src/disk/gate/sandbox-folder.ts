import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../common/failure.js";
import { shownPath } from "../read.js";
import { AppendLog } from "./append-log.js";
import { takeLock } from "./lock.js";
import { makeIgnoredFolder, OWN_FOLDER } from "./own-files.js";
import { writeWhole } from "./replace.js";

export const START_AGAIN = "To start again with no data, run tsp-lexicon dev --reset.";

/** Where a sandbox keeps its data: a log, and a file for each blob. One sandbox has it at a time. */
export class SandboxFolder {
  readonly path: string;
  log?: AppendLog;
  private readonly release: () => void;

  constructor(root: string) {
    this.path = join(makeIgnoredFolder(join(root, OWN_FOLDER)), "sandbox");
    mkdirSync(this.path, { recursive: true });
    const lock = takeLock(join(this.path, "lock"));
    if ("holder" in lock)
      throw new Failure(
        `Another sandbox (${lock.holder}) is using the data in ${shownPath(this.path)}. Stop it, or give this one --memory and a --port of its own.`,
      );
    this.release = lock.release;
  }

  open(isReset: boolean): void {
    for (const name of isReset ? ["log", "blobs"] : [])
      rmSync(join(this.path, name), { recursive: true, force: true });
    this.log = new AppendLog(join(this.path, "log"), START_AGAIN);
  }

  readBlob(cid: string): Buffer {
    return readFileSync(join(this.path, "blobs", cid));
  }

  writeBlob(cid: string, bytes: Uint8Array): void {
    writeWhole(join(this.path, "blobs", cid), bytes);
  }

  close(): void {
    this.log?.close();
    this.release();
  }
}
