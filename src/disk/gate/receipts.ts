import { objectAt } from "../../common/json.js";
import { digestOfText } from "../digest.js";
import { OwnRecords } from "./own-files.js";

const RECORD = "receipts";
/** A stash or a branch may bring back what was written a few builds ago. */
const MOST_PER_FILE = 8;

/** Digests of what the tool has lately written to each file, newest first, by which it knows its own work. */
export class Receipts {
  private readonly records: OwnRecords;
  private readonly digests: Map<string, string[]>;
  private readonly known: Set<string>;
  private readonly changed = new Map<string, string[] | undefined>();

  constructor(root: string) {
    this.records = new OwnRecords(root);
    this.digests = this.read();
    this.known = new Set([...this.digests.values()].flat());
  }

  private read(): Map<string, string[]> {
    const files = Object.entries(objectAt(this.records.read(RECORD), "files") ?? {});
    return new Map(files.map(([name, digests]) => [name, [digests].flat().map(String)]));
  }

  /** Whether the tool wrote this, here or to a file that may have been moved here. */
  has(path: string, content: string | Uint8Array): boolean {
    return this.known.has(digestOfText(path, content));
  }

  /** Whether this is what the tool last wrote to the file. Undefined if there is no receipt for it. */
  isLast(path: string, content: string | Uint8Array): boolean | undefined {
    const digest = this.digests.get(this.records.nameOf(path))?.[0];
    return digest === undefined ? undefined : digest === digestOfText(path, content);
  }

  add(path: string, content: string | Uint8Array): void {
    const [name, digest] = [this.records.nameOf(path), digestOfText(path, content)];
    const earlier = this.digests.get(name) ?? [];
    if (earlier[0] === digest) return;
    const digests = [...new Set([digest, ...earlier])].slice(0, MOST_PER_FILE);
    this.known.add(digest);
    this.digests.set(name, digests);
    this.changed.set(name, digests);
  }

  remove(path: string): void {
    const name = this.records.nameOf(path);
    if (this.digests.delete(name)) this.changed.set(name, undefined);
  }

  save(): void {
    if (this.changed.size === 0) return;
    // Read again, since another command may have saved its own meanwhile.
    this.records.write(RECORD, { files: Object.fromEntries([...this.read(), ...this.changed]) });
  }
}
