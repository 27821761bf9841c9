import { createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { writeFileAtomic } from "./atomic-write.js";

/** A new temporary folder. It cannot contain the user's files, so it needs no backups. */
export class TempFolder {
  readonly path = mkdtempSync(join(tmpdir(), "tsp-lexicon-"));

  write(name: string, content: Uint8Array): void {
    writeFileAtomic(join(this.path, name), content);
  }

  /** Returns the file's path. */
  async writeStream(name: string, chunks: AsyncIterable<Buffer>): Promise<string> {
    const path = join(this.path, name);
    await pipeline(chunks, createWriteStream(path));
    return path;
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}
