import { compile, resolvePath, type CompilerHost, type Diagnostic } from "@typespec/compiler";
import { getLowered } from "../emitter/lower.js";
import { describeDifference, firstDifference } from "../lexicon/difference.js";
import { normalize } from "../lexicon/normalize.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { LIBRARY_NAME } from "../library/names.js";
import { printImports } from "./convert.js";
import { overlayHost } from "../library/overlay-host.js";

export interface Proof {
  diagnostics: readonly Diagnostic[];
  /** A line for each lexicon that did not come back the same. */
  differences: string[];
}

/**
 * Compiles converted sources in memory, and compares the result with what they came from.
 * @param folder Where the sources are to seem to be. The library must resolve from there.
 */
export async function prove(
  host: CompilerHost,
  folder: string,
  sources: ReadonlyMap<string, string>,
  originals: LexiconDocument[],
): Promise<Proof> {
  const entry = resolvePath(folder, "main.tsp");
  const files = new Map(
    [...sources].map(([path, text]) => [resolvePath(folder, path), asSaved(text)]),
  );
  files.set(entry, printImports(LIBRARY_NAME, sources.keys()));
  const program = await compile({ ...overlayHost(host, files), logSink: { log() {} } }, entry);

  const lowered = getLowered(program);
  if (!lowered) return { diagnostics: program.diagnostics, differences: ["It does not compile."] };
  const results = new Map(lowered.documents.map((document) => [document.id, document]));
  const differences = originals.flatMap((original) => {
    const result = results.get(original.id);
    results.delete(original.id);
    if (!result) return `${original.id} is not emitted.`;
    const difference = firstDifference(normalize(original), normalize(result));
    if (!difference) return [];
    return `${original.id}, ${describeDifference(difference, "the JSON has", "the TypeSpec gives")}.`;
  });
  for (const id of results.keys()) differences.push(`${id} is emitted, but was not in the input.`);
  return { diagnostics: program.diagnostics, differences };
}

/** What a file will hold: UTF-8 has no form for half of a surrogate pair. */
function asSaved(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\uFFFD");
}
