import { normalizePath, type Program } from "@typespec/compiler";
import { resolve } from "node:path";
import { diskHost } from "../disk/host.js";
import { LexiconFolder } from "../disk/lexicon-folder.js";
import { encodedLike, writeWhole } from "../disk/write.js";
import { writeDocuments, type FindFile } from "../emitter/output/write.js";
import { idOf } from "../lexicon/reading/collect.js";
import type { LexiconDocument } from "../lexicon/types.js";

/** What plain `tsp compile` writes with: whole files, edited where the folder keeps them. */
export async function emitToDisk(
  program: Program,
  documents: LexiconDocument[],
  path: string,
): Promise<void> {
  let folder: LexiconFolder | undefined;
  const findFile: FindFile = async (nsid) => {
    folder ??= new LexiconFolder(resolve(path));
    const home = folder.homeOf(nsid);
    if (home) return { path: normalizePath(home.absolutePath), parsed: home.parsed };
    const occupant = folder.occupantFor(nsid);
    const held = occupant && idOf(occupant);
    if (held && held.toLowerCase() !== nsid.toLowerCase()) {
      throw new Error(`that file holds ${held}, which must be moved first`);
    }
    return { path: normalizePath(folder.pathFor(nsid)) };
  };

  const { host } = program;
  program.host = {
    ...diskHost(host),
    writeFile: async (file, content) => writeWhole(file, encodedLike(file, content)),
  };
  try {
    await writeDocuments(program, documents, findFile);
  } finally {
    program.host = host;
  }
}
