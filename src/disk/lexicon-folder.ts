import { relative, resolve } from "node:path";
import { getClaimedId, getLexiconId } from "../lexicon/parsing/collect-documents.js";
import { nsidToPath } from "../lexicon/refs.js";
import { readJsonFile, type JsonFile } from "./json-files.js";
import { isOutside } from "./paths.js";
import { listFilesWithRealPaths, resolveLinksIfExists, type ListedFile } from "./tracked-fs.js";

/** A folder of Lexicon JSON, in any layout. A file with several paths, because of links, counts once. */
export class LexiconFolder {
  readonly files: JsonFile[] = [];
  private readonly realPath: string;
  private readonly listings = new Map<JsonFile, ListedFile[]>();
  private readonly byNsid = new Map<string, JsonFile>();
  private readonly byPath = new Map<string, JsonFile>();
  private readonly byRealPath = new Map<string, JsonFile>();

  constructor(readonly path: string) {
    this.realPath = resolveLinksIfExists(path);
    for (const listedFile of listFilesWithRealPaths(path, ".json")) this.add(listedFile);
    // The second pass overrides the first, so a broken file is used for an NSID only if no readable file has it.
    for (const getId of [getClaimedId, getLexiconId]) {
      const seenIds = new Set<string>();
      for (const file of this.files) {
        const id = getId(file);
        if (id === undefined || (seenIds.has(id) && !this.isAtDefaultPath(file, id))) continue;
        seenIds.add(id);
        this.byNsid.set(id, file);
      }
    }
  }

  private add(listedFile: ListedFile): void {
    let file = this.byRealPath.get(listedFile.realPath);
    if (!file) {
      this.files.push((file = readJsonFile(listedFile.path)));
      this.byRealPath.set(listedFile.realPath, file);
    }
    this.listings.set(file, [...(this.listings.get(file) ?? []), listedFile]);
    this.byPath.set(listedFile.path.toLowerCase(), file);
  }

  private isAtDefaultPath(file: JsonFile, nsid: string): boolean {
    return this.getPaths(file).includes(this.getDefaultPath(nsid));
  }

  /** Returns the path at which a new lexicon is written. */
  getDefaultPath(nsid: string): string {
    return resolve(this.path, nsidToPath(nsid, ".json"));
  }

  /** Finds the file that holds a lexicon. If several do, prefers the one at the default path, and then the first. */
  findByNsid(nsid: string): JsonFile | undefined {
    return this.byNsid.get(nsid);
  }

  /** Finds the file that is where a new lexicon would go. Case is ignored, as on macOS and Windows. */
  findAtDefaultPath(nsid: string): JsonFile | undefined {
    const path = this.getDefaultPath(nsid);
    return this.byPath.get(path.toLowerCase()) ?? this.findByPath(path);
  }

  /** Finds the file at a path, following links. */
  findByPath(path: string): JsonFile | undefined {
    return this.byRealPath.size > 0 ? this.byRealPath.get(resolveLinksIfExists(path)) : undefined;
  }

  /** Returns every path that a file has in this folder. */
  getPaths(file: JsonFile): string[] {
    return this.listings.get(file)?.map(({ path }) => path) ?? [];
  }

  /** Whether the file is outside this folder, and only linked into it. */
  isLinkedIn(file: JsonFile): boolean {
    return (
      this.listings
        .get(file)
        ?.some(({ realPath: real }) => isOutside(relative(this.realPath, real))) ?? false
    );
  }

  /** Returns the NSID that a file's path implies, assuming that the folder is laid out by NSID. */
  getNsidFromPath({ absolutePath }: JsonFile): string {
    return relative(this.path, absolutePath)
      .replace(/\.json$/i, "")
      .replace(/[\\/]/g, ".");
  }
}
