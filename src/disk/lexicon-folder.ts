import { relative, resolve } from "node:path";
import { claimedIdOf, idOf } from "../lexicon/reading/collect.js";
import { pathOf } from "../lexicon/refs.js";
import { listRealFiles, resolveExisting, type Listed } from "./files.js";
import { isOutside, readJsonFile, type JsonFile } from "./read.js";

/** A folder of Lexicon JSON, in any layout. A file with several paths, because of links, counts once. */
export class LexiconFolder {
  readonly files: JsonFile[] = [];
  private readonly real: string;
  private readonly names = new Map<JsonFile, Listed[]>();
  private readonly homes = new Map<string, JsonFile>();
  private readonly byPath = new Map<string, JsonFile>();
  private readonly byRealPath = new Map<string, JsonFile>();

  constructor(readonly path: string) {
    this.real = resolveExisting(path);
    for (const listedFile of listRealFiles(path, ".json")) this.add(listedFile);
    // The second pass overrides the first, so a broken file is used for an NSID only if no readable file has it.
    for (const getId of [claimedIdOf, idOf]) {
      const seenIds = new Set<string>();
      for (const file of this.files) {
        const id = getId(file);
        if (id === undefined || (seenIds.has(id) && !this.isWhereIdSays(file, id))) continue;
        seenIds.add(id);
        this.homes.set(id, file);
      }
    }
  }

  private add(listedFile: Listed): void {
    let file = this.byRealPath.get(listedFile.real);
    if (!file) {
      this.files.push((file = readJsonFile(listedFile.path)));
      this.byRealPath.set(listedFile.real, file);
    }
    this.names.set(file, [...(this.names.get(file) ?? []), listedFile]);
    this.byPath.set(listedFile.path.toLowerCase(), file);
  }

  private isWhereIdSays(file: JsonFile, nsid: string): boolean {
    return this.pathsOf(file).includes(this.pathFor(nsid));
  }

  /** Returns the path at which a new lexicon is written. */
  pathFor(nsid: string): string {
    return resolve(this.path, pathOf(nsid, ".json"));
  }

  /** Finds the file that holds a lexicon. If several do, prefers the one at the default path, and then the first. */
  homeOf(nsid: string): JsonFile | undefined {
    return this.homes.get(nsid);
  }

  /** Finds the file that is where a new lexicon would go. Case is ignored, as on macOS and Windows. */
  occupantFor(nsid: string): JsonFile | undefined {
    const path = this.pathFor(nsid);
    return this.byPath.get(path.toLowerCase()) ?? this.fileAt(path);
  }

  /** Finds the file at a path, following links. */
  fileAt(path: string): JsonFile | undefined {
    return this.byRealPath.size > 0 ? this.byRealPath.get(resolveExisting(path)) : undefined;
  }

  /** Returns every path that a file has in this folder. */
  pathsOf(file: JsonFile): string[] {
    return this.names.get(file)?.map(({ path }) => path) ?? [];
  }

  /** Whether the file is outside this folder, and only linked into it. */
  isLinkedIn(file: JsonFile): boolean {
    return this.names.get(file)?.some(({ real }) => isOutside(relative(this.real, real))) ?? false;
  }

  /** Returns the NSID that a file's path implies, assuming that the folder is laid out by NSID. */
  spelledBy({ absolutePath }: JsonFile): string {
    return relative(this.path, absolutePath)
      .replace(/\.json$/i, "")
      .replace(/[\\/]/g, ".");
  }
}
