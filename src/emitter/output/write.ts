import { emitFile, NoTarget, resolvePath, type Program } from "@typespec/compiler";
import { firstDifference } from "../../lexicon/difference.js";
import { serialize } from "../../lexicon/json.js";
import { pathOf } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { $lib } from "../../library/lib.js";

/** Writes the documents whose files do not hold the same JSON already. */
export async function writeDocuments(
  program: Program,
  documents: LexiconDocument[],
  folder: string,
): Promise<void> {
  for (const document of documents) {
    const path = resolvePath(folder, pathOf(document.id, ".json"));
    const content = serialize(document);
    if (await holdsAlready(program, path, document, content)) continue;
    try {
      await emitFile(program, { path, content });
    } catch (error) {
      const format = { path, cause: error instanceof Error ? error.message : String(error) };
      $lib.reportDiagnostic(program, { code: "write-failed", format, target: NoTarget });
      return;
    }
  }
}

async function holdsAlready(
  program: Program,
  path: string,
  document: LexiconDocument,
  content: string,
): Promise<boolean> {
  try {
    const { text } = await program.host.readFile(path);
    return text === content || !firstDifference(JSON.parse(text), document);
  } catch {
    // Missing, unreadable or not JSON: all are fixed by writing.
    return false;
  }
}
