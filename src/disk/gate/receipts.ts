import { objectAt } from "../../common/json.js";
import { digestOfText } from "../digest.js";
import { Records } from "./own-files.js";

const RECORD = "receipts";

/** A digest of what the tool last wrote to each file, by which it knows its own work. */
export class Receipts {
  private readonly records: Records;
  private readonly digests: Map<string, unknown>;
  private readonly known: Set<unknown>;
  private readonly changed = new Map<string, string | undefined>();

  constructor(root: string) {
    this.records = new Records(root);
    this.digests = this.read();
    this.known = new Set(this.digests.values());
  }

  private read(): Map<string, unknown> {
    return new Map(Object.entries(objectAt(this.records.read(RECORD), "files") ?? {}));
  }

  /** Whether the tool wrote this, here or to a file that may have been moved here. */
  has(path: string, content: string | Uint8Array): boolean {
    return this.known.has(digestOfText(path, content));
  }

  /** Whether this is what the tool last wrote to the file. Undefined if there is no receipt for it. */
  isLast(path: string, content: string | Uint8Array): boolean | undefined {
    const digest = this.digests.get(this.records.nameOf(path));
    return digest === undefined ? undefined : digest === digestOfText(path, content);
  }

  add(path: string, content: string | Uint8Array): void {
    const digest = digestOfText(path, content);
    this.known.add(digest);
    this.change(path, digest);
  }

  remove(path: string): void {
    this.change(path, undefined);
  }

  private change(path: string, digest: string | undefined): void {
    const name = this.records.nameOf(path);
    if (this.digests.get(name) === digest) this.changed.delete(name);
    else this.changed.set(name, digest);
  }

  save(): void {
    if (this.changed.size === 0) return;
    // Read again, since another command may have saved its own meanwhile.
    this.records.write(RECORD, { files: Object.fromEntries([...this.read(), ...this.changed]) });
  }
}
