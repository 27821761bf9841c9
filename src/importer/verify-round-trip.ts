import {
  compile,
  getSourceLocation,
  resolvePath,
  type CompilerHost,
  type Diagnostic,
} from "@typespec/compiler";
import { getLoweringResult } from "../emitter/lowering-result.js";
import { describeDifference, findFirstDifference } from "../lexicon/json-diff.js";
import { normalize } from "../lexicon/normalize.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { LIBRARY_NAME } from "../library/library-names.js";
import { createOverlayHost } from "../library/overlay-compiler-host.js";
import { getSourcePath, printImports } from "./convert-to-typespec.js";

export interface RoundTripResult {
  diagnostics: readonly Diagnostic[];
  /** A line for each lexicon that did not compile back to its original. */
  differences: string[];
  /** The first difference or error of each lexicon that has one. */
  errorsByNsid: Map<string, string>;
}

/**
 * Compiles converted sources in memory, and compares the result with the original documents.
 * @param folder The sources' virtual location. The library must resolve from there.
 */
export async function verifyRoundTrip(
  host: CompilerHost,
  folder: string,
  sources: ReadonlyMap<string, string>,
  originals: LexiconDocument[],
): Promise<RoundTripResult> {
  const entry = resolvePath(folder, "main.tsp");
  const files = new Map(
    [...sources].map(([path, text]) => [resolvePath(folder, path), replaceLoneSurrogates(text)]),
  );
  files.set(entry, printImports(LIBRARY_NAME, sources.keys()));
  const program = await compile(
    { ...createOverlayHost(host, files), logSink: { log() {} } },
    entry,
  );

  const { diagnostics } = program;
  const errorsByNsid = getFirstErrorByNsid(diagnostics, folder, originals);
  const lowered = getLoweringResult(program);
  if (!lowered) return { diagnostics, differences: ["It does not compile."], errorsByNsid };

  const results = new Map(lowered.documents.map((document) => [document.id, document]));
  const differences: string[] = [];
  for (const original of originals) {
    const difference = compareDocuments(original, results.get(original.id));
    results.delete(original.id);
    if (!difference) continue;
    differences.push(difference);
    if (!errorsByNsid.has(original.id)) errorsByNsid.set(original.id, difference);
  }
  for (const id of results.keys()) differences.push(`${id} is emitted, but was not in the input.`);
  return { diagnostics, differences, errorsByNsid };
}

function compareDocuments(
  original: LexiconDocument,
  result: LexiconDocument | undefined,
): string | undefined {
  if (!result) return `${original.id} is not emitted.`;
  const difference = findFirstDifference(normalize(original), normalize(result));
  return (
    difference &&
    `${original.id}, ${describeDifference(difference, "the JSON has", "the TypeSpec gives")}.`
  );
}

function getFirstErrorByNsid(
  diagnostics: readonly Diagnostic[],
  folder: string,
  documents: LexiconDocument[],
): Map<string, string> {
  const ids = new Map(documents.map(({ id }) => [resolvePath(folder, getSourcePath(id)), id]));
  const errors = new Map<string, string>();
  for (const { severity, target, message } of diagnostics) {
    const id = severity === "error" && ids.get(getSourceLocation(target)?.file.path ?? "");
    if (id && !errors.has(id)) errors.set(id, message);
  }
  return errors;
}

/** Gives the text as a file would hold it, since UTF-8 cannot encode half of a surrogate pair. */
function replaceLoneSurrogates(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\uFFFD");
}
