import { emitFile, NoTarget, resolvePath, type Program } from "@typespec/compiler";
import { updateFor } from "../../lexicon/editing/update.js";
import { parseText, type Parsed } from "../../lexicon/reading/read.js";
import { pathOf } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { $lib } from "../../library/lib.js";

/** Where a lexicon's file is or will be, and what it holds now. */
export type FindFile = (nsid: string) => Promise<{ path: string; parsed?: Parsed }>;

/** For a host that is not the disk: each lexicon is where its id says. */
export function findThroughHost({ host }: Program, folder: string): FindFile {
  return async (nsid) => {
    const path = resolvePath(folder, pathOf(nsid, ".json"));
    const file = await host.readFile(path).catch(() => undefined);
    return { path, parsed: file && parseText(file.text) };
  };
}

/** Writes the documents whose files do not mean the same already. */
export async function writeDocuments(
  program: Program,
  documents: LexiconDocument[],
  findFile: FindFile,
): Promise<void> {
  for (const document of documents) {
    let path = pathOf(document.id, ".json");
    try {
      const file = await findFile(document.id);
      const update = updateFor(file.parsed, document);
      path = file.path;
      if (update) await emitFile(program, { path, content: update.content });
    } catch (error) {
      const format = { path, cause: error instanceof Error ? error.message : String(error) };
      $lib.reportDiagnostic(program, { code: "write-failed", format, target: NoTarget });
      return;
    }
  }
}
