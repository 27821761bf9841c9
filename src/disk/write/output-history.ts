import { objectAt } from "../../common/json.js";
import { digestIgnoringFormatting, digestIgnoringLineEndings } from "../digest.js";
import { StateStore } from "./state-files.js";

/** A stash or a branch may bring back what was written a few builds ago. */
const MAX_DIGESTS_PER_FILE = 8;

type Content = string | Uint8Array;

/** Remembers digests of the tool's output. Content that matches is recognized even in a file that has been moved. */
export class OutputHistory {
  /** The exact bytes that the tool wrote. Only these may be replaced without a backup. */
  private readonly written: DigestHistory;
  /** Content that the tool wrote or treated as its output, ignoring formatting. This only decides what is printed. */
  private readonly recognized: DigestHistory;

  constructor(root: string) {
    const records = new StateStore(root);
    this.written = new DigestHistory(records, "written");
    this.recognized = new DigestHistory(records, "receipts");
  }

  wasWritten(content: Content): boolean {
    return this.written.has(digestIgnoringLineEndings(content));
  }

  isRecognized(path: string, content: Content): boolean {
    return this.recognized.has(digestIgnoringFormatting(path, content));
  }

  /** Whether this is the file's latest recognized content. Undefined if it has none. */
  isLatest(path: string, content: Content): boolean | undefined {
    const digest = this.recognized.getLatest(path);
    return digest === undefined ? undefined : digest === digestIgnoringFormatting(path, content);
  }

  addWritten(path: string, content: Content): void {
    this.written.add(path, digestIgnoringLineEndings(content));
    this.addRecognized(path, content);
  }

  addRecognized(path: string, content: Content): void {
    this.recognized.add(path, digestIgnoringFormatting(path, content));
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
    private readonly state: StateStore,
    private readonly stateName: string,
  ) {
    this.digests = this.read();
    this.known = new Set([...this.digests.values()].flat());
  }

  private read(): Map<string, string[]> {
    const files = Object.entries(objectAt(this.state.read(this.stateName), "files") ?? {});
    return new Map(files.map(([name, digests]) => [name, [digests].flat().map(String)]));
  }

  has(digest: string): boolean {
    return this.known.has(digest);
  }

  getLatest(path: string): string | undefined {
    return this.digests.get(this.state.toStoredPath(path))?.[0];
  }

  add(path: string, digest: string): void {
    const name = this.state.toStoredPath(path);
    const previous = this.digests.get(name) ?? [];
    if (previous[0] === digest) return;
    const digests = [...new Set([digest, ...previous])].slice(0, MAX_DIGESTS_PER_FILE);
    this.known.add(digest);
    this.digests.set(name, digests);
    this.changed.set(name, digests);
  }

  remove(path: string): void {
    const name = this.state.toStoredPath(path);
    if (this.digests.delete(name)) this.changed.set(name, undefined);
  }

  save(): void {
    if (this.changed.size === 0) return;
    // Read again, since another command may have saved its own meanwhile.
    const files = Object.fromEntries([...this.read(), ...this.changed]);
    this.state.write(this.stateName, { files });
  }
}
