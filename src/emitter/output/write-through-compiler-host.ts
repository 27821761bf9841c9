import { emitFile, NoTarget, resolvePath, type Program } from "@typespec/compiler";
import { planFileUpdate } from "../../lexicon/editing/plan-file-update.js";
import { parseLexiconText } from "../../lexicon/parsing/parse-lexicon.js";
import { nsidToPath } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { $lib } from "../../library/lib.js";

export interface HostWrite {
  path: string;
  content: string;
}

/**
 * Plans the writes for a custom host. Each path comes from the NSID, and equivalent files are
 * skipped.
 */
export async function planHostWrites(
  program: Program,
  documents: LexiconDocument[],
  folder: string,
): Promise<HostWrite[]> {
  const writes: HostWrite[] = [];
  for (const document of documents) {
    const path = resolvePath(folder, nsidToPath(document.id, ".json"));
    const file = await program.host.readFile(path).catch(() => undefined);
    const update = planFileUpdate(file && parseLexiconText(file.text), document);
    if (update) writes.push({ path, content: update.content });
  }
  return writes;
}

export async function writeThroughHost(program: Program, writes: HostWrite[]): Promise<void> {
  for (const { path, content } of writes) {
    try {
      // eslint-disable-next-line no-restricted-syntax -- The caller has backed up what is on disk.
      await emitFile(program, { path, content });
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
