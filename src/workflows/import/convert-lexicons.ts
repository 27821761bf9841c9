import { getSourceLocation, NodeHost, resolvePath, type Diagnostic } from "@typespec/compiler";
import { join } from "node:path";
import { diskHost } from "../../disk/host.js";
import { shownPath } from "../../disk/read.js";
import { convert, type ConvertOptions } from "../../importer/convert.js";
import { printExternals, type External } from "../../importer/externals.js";
import { prove, type Proof } from "../../importer/prove.js";
import { outlineOf } from "../../lexicon/surroundings.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { PACKAGE_ROOT } from "../../project/own-package.js";

// This virtual folder is inside our package, so the library resolves even if the user has not installed it.
const IN_MEMORY_FOLDER = resolvePath(PACKAGE_ROOT, "in-memory");

export function proveSources(
  sources: ReadonlyMap<string, string>,
  documents: LexiconDocument[],
): Promise<Proof> {
  return prove(diskHost(NodeHost), IN_MEMORY_FOLDER, sources, documents);
}

/** Formats a diagnostic from `verifySources` with the path that its source will have in `folder`. */
export function describeInFolder({ target, message, code }: Diagnostic, folder: string): string {
  const location = getSourceLocation(target, { locateId: true });
  if (!location?.file.path.startsWith(IN_MEMORY_FOLDER)) return `${message} (${code})`;
  const path = shownPath(join(folder, location.file.path.slice(IN_MEMORY_FOLDER.length)));
  const { line, character } = location.file.getLineAndCharacterOfPosition(location.pos);
  return `${path}:${line + 1}:${character + 1}: ${message} (${code})`;
}

export interface ExactConversion {
  /** The TypeSpec, by path relative to the sources folder. */
  sources: Map<string, string>;
  converted: LexiconDocument[];
  /** For each document that was not converted, why it does not compile back to the same JSON. */
  refused: Map<string, string>;
  warnings: readonly Diagnostic[];
}

/**
 * Converts the documents that compile back to the same JSON. The rest stay as JSON, and are declared as externals
 * together with `others`.
 */
export async function convertExactly(
  documents: LexiconDocument[],
  others: External[],
  onProgress?: ConvertOptions["onProgress"],
): Promise<ExactConversion> {
  const rejected = new Map<string, string>();
  for (;;) {
    const converted = documents.filter(({ id }) => !rejected.has(id));
    if (converted.length === 0)
      return { sources: new Map(), converted, refused: rejected, warnings: [] };
    const keptAsJson = documents.filter(({ id }) => rejected.has(id));
    const declaredElsewhere = [
      ...others,
      ...keptAsJson.map((document) => ({ ...outlineOf(document), document })),
    ];
    const sources = await convert(converted, { declaredElsewhere, onProgress });
    const externals = printExternals(
      declaredElsewhere,
      converted.map(({ id }) => id),
      () => false,
    );
    const proof = await proveSources(
      new Map([...sources, ["externals.tsp", externals.join("\n")]]),
      converted,
    );

    const firstError =
      proof.diagnostics.find(({ severity }) => severity === "error")?.message ??
      proof.differences[0];
    if (firstError === undefined)
      return { sources, converted, refused: rejected, warnings: proof.diagnostics };
    // An error that is in no single lexicon's file rejects all of them.
    const errors = proof.faults.size
      ? proof.faults
      : converted.map(({ id }) => [id, firstError] as const);
    for (const [id, reason] of errors) rejected.set(id, reason);
  }
}
