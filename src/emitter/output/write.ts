import { emitFile, NoTarget, resolvePath, type Program } from "@typespec/compiler";
import { updateFor } from "../../lexicon/editing/update.js";
import { parseText } from "../../lexicon/reading/read.js";
import { pathOf } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { $lib } from "../../library/lib.js";

/** For a host that is not the disk: each lexicon is where its id says, and is written unless it means the same already. */
export async function writeThroughHost(
  program: Program,
  documents: LexiconDocument[],
  folder: string,
): Promise<void> {
  for (const document of documents) {
    const path = resolvePath(folder, pathOf(document.id, ".json"));
    try {
      const file = await program.host.readFile(path).catch(() => undefined);
      const update = updateFor(file && parseText(file.text), document);
      // eslint-disable-next-line no-restricted-syntax -- This host is not the disk.
      if (update) await emitFile(program, { path, content: update.content });
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      const format = {
        message: `Could not write ${path}: ${cause}. Check the folder's permissions and free space.`,
      };
      $lib.reportDiagnostic(program, { code: "write-failed", format, target: NoTarget });
      return;
    }
  }
}
