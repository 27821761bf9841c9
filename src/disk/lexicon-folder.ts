import { relative, resolve } from "node:path";
import { claimedIdOf, idOf } from "../lexicon/reading/collect.js";
import { pathOf } from "../lexicon/refs.js";
import { listRealFiles, resolveExisting, type Listed } from "./files.js";
import { isOutside, readJsonFile, type JsonFile } from "./read.js";

/** A folder of Lexicon JSON, in any layout. A file that links give several names counts once. */
export class LexiconFolder {
  readonly files: JsonFile[] = [];
  private readonly real: string;
  private readonly names = new Map<JsonFile, Listed[]>();
  private readonly homes = new Map<string, JsonFile>();
  private readonly byPath = new Map<string, JsonFile>();
  private readonly byRealPath = new Map<string, JsonFile>();

  constructor(readonly path: string) {
    this.real = resolveExisting(path);
    for (const listed of listRealFiles(path, ".json")) this.add(listed);
    // A file that cannot be read is a lexicon's home only if no other is.
    for (const idIn of [claimedIdOf, idOf]) {
      const taken = new Set<string>();
      for (const file of this.files) {
        const id = idIn(file);
        if (id === undefined || (taken.has(id) && !this.isWhereIdSays(file, id))) continue;
        taken.add(id);
        this.homes.set(id, file);
      }
    }
  }

  private add(listed: Listed): void {
    let file = this.byRealPath.get(listed.real);
    if (!file) {
      this.files.push((file = readJsonFile(listed.path)));
      this.byRealPath.set(listed.real, file);
    }
    this.names.set(file, [...(this.names.get(file) ?? []), listed]);
    this.byPath.set(listed.path.toLowerCase(), file);
  }

  private isWhereIdSays(file: JsonFile, nsid: string): boolean {
    return this.pathsOf(file).includes(this.pathFor(nsid));
  }

  /** Where a new lexicon goes. */
  pathFor(nsid: string): string {
    return resolve(this.path, pathOf(nsid, ".json"));
  }

  /** The file that holds a lexicon. Of several, that is the one where its id says, or the first. */
  homeOf(nsid: string): JsonFile | undefined {
    return this.homes.get(nsid);
  }

  /** What is where a new lexicon would go. Case is ignored, as macOS and Windows ignore it. */
  occupantFor(nsid: string): JsonFile | undefined {
    const path = this.pathFor(nsid);
    return this.byPath.get(path.toLowerCase()) ?? this.fileAt(path);
  }

  /** The file that a path leads to, by whatever links. */
  fileAt(path: string): JsonFile | undefined {
    return this.byRealPath.size > 0 ? this.byRealPath.get(resolveExisting(path)) : undefined;
  }

  /** Every name that the folder has for a file. */
  pathsOf(file: JsonFile): string[] {
    return this.names.get(file)?.map(({ path }) => path) ?? [];
  }

  /** Whether it is really somewhere else, and only a link brings it here. */
  isLinkedIn(file: JsonFile): boolean {
    return this.names.get(file)?.some(({ real }) => isOutside(relative(this.real, real))) ?? false;
  }

  /** The id that a file's path spells, if the folder is laid out by id. */
  spelledBy({ absolutePath }: JsonFile): string {
    return relative(this.path, absolutePath)
      .replace(/\.json$/i, "")
      .replace(/[\\/]/g, ".");
  }
}
