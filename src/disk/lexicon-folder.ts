import { relative, resolve } from "node:path";
import type { Patterns } from "../lexicon/patterns.js";
import { idOf } from "../lexicon/reading/collect.js";
import { isNsid, pathOf } from "../lexicon/refs.js";
import { readJsonFolder, type JsonFile } from "./read.js";

/** A folder of Lexicon JSON, in any layout. */
export class LexiconFolder {
  readonly files: JsonFile[];
  private readonly homes = new Map<string, JsonFile>();
  private readonly byPath: Map<string, JsonFile>;

  constructor(readonly path: string) {
    this.files = readJsonFolder(path);
    this.byPath = new Map(this.files.map((file) => [file.absolutePath.toLowerCase(), file]));
    for (const file of this.files) {
      const id = idOf(file);
      if (id === undefined) continue;
      if (!this.homes.has(id) || file.absolutePath === this.pathFor(id)) this.homes.set(id, file);
    }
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
    return this.byPath.get(this.pathFor(nsid).toLowerCase());
  }

  /** With no id to go by, a file is someone else's only if its path spells their NSID. */
  belongsTo(file: JsonFile, patterns: Patterns): boolean {
    if (file.parsed.kind === "other") return false;
    const id = idOf(file);
    if (id !== undefined && isNsid(id)) return patterns.owns(id);
    const spelled = relative(this.path, file.absolutePath)
      .replace(/\.json$/i, "")
      .replace(/[\\/]/g, ".");
    return patterns.owns(spelled) || patterns.owns(id ?? "") || !isNsid(spelled);
  }
}
