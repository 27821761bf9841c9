import { objectAt } from "../../common/json.js";
import { digestOfBytes, digestOfText } from "../digest.js";
import { OwnRecords } from "./own-files.js";

/** A stash or a branch may bring back what was written a few builds ago. */
const MOST_PER_FILE = 8;

type Content = string | Uint8Array;

/** What the tool remembers about the content of files. A match counts wherever the file has been moved. */
export class Receipts {
  /** The exact bytes that the tool wrote. Only these may be replaced without a backup. */
  private readonly written: DigestHistory;
  /** What it wrote or took for its own output, whatever the layout. This only decides what is printed. */
  private readonly recognized: DigestHistory;

  constructor(root: string) {
    const records = new OwnRecords(root);
    this.written = new DigestHistory(records, "written");
    this.recognized = new DigestHistory(records, "receipts");
  }

  wasWritten(content: Content): boolean {
    return this.written.has(digestOfBytes(content));
  }

  isRecognized(path: string, content: Content): boolean {
    return this.recognized.has(digestOfText(path, content));
  }

  /** Whether this is the file's latest recognized content. Undefined if it has none. */
  isLast(path: string, content: Content): boolean | undefined {
    const digest = this.recognized.latestOf(path);
    return digest === undefined ? undefined : digest === digestOfText(path, content);
  }

  addWritten(path: string, content: Content): void {
    this.written.add(path, digestOfBytes(content));
    this.addRecognized(path, content);
  }

  addRecognized(path: string, content: Content): void {
    this.recognized.add(path, digestOfText(path, content));
  }

  remove(path: string): void {
    this.written.remove(path);
    this.recognized.remove(path);
  }

  save(): void {
    this.written.save();
    this.recognized.save();
  }
}

/** A stored list of recent digests for each file, newest first. */
class DigestHistory {
  private readonly digests: Map<string, string[]>;
  private readonly known: Set<string>;
  private readonly changed = new Map<string, string[] | undefined>();

  constructor(
    private readonly records: OwnRecords,
    private readonly record: string,
  ) {
    this.digests = this.read();
    this.known = new Set([...this.digests.values()].flat());
  }

  private read(): Map<string, string[]> {
    const files = Object.entries(objectAt(this.records.read(this.record), "files") ?? {});
    return new Map(files.map(([name, digests]) => [name, [digests].flat().map(String)]));
  }

  has(digest: string): boolean {
    return this.known.has(digest);
  }

  latestOf(path: string): string | undefined {
    return this.digests.get(this.records.nameOf(path))?.[0];
  }

  add(path: string, digest: string): void {
    const name = this.records.nameOf(path);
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
    const files = Object.fromEntries([...this.read(), ...this.changed]);
    this.records.write(this.record, { files });
  }
}
