import { getSourceLocation, NodeHost, resolvePath, type Diagnostic } from "@typespec/compiler";
import { join } from "node:path";
import { toDisplayPath } from "../../disk/paths.js";
import { createTrackedHost } from "../../disk/tracked-compiler-host.js";
import { convertToTypeSpec, type ConvertOptions } from "../../importer/convert-to-typespec.js";
import { printExternals, type ExternalLexicon } from "../../importer/printing/external-lexicons.js";
import { verifyRoundTrip, type RoundTripResult } from "../../importer/verify-round-trip.js";
import { toOutline } from "../../lexicon/ref-scope.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { PACKAGE_ROOT } from "../../project/package-info.js";

// This virtual folder is inside our package, so the library resolves even if the user has not installed it.
const IN_MEMORY_FOLDER = resolvePath(PACKAGE_ROOT, "in-memory");

export function verifySources(
  sources: ReadonlyMap<string, string>,
  documents: LexiconDocument[],
): Promise<RoundTripResult> {
  return verifyRoundTrip(createTrackedHost(NodeHost), IN_MEMORY_FOLDER, sources, documents);
}

/** Formats a diagnostic from `verifySources` with the path that its source will have in `folder`. */
export function formatDiagnosticInFolder(
  { target, message, code }: Diagnostic,
  folder: string,
): string {
  const location = getSourceLocation(target, { locateId: true });
  if (!location?.file.path.startsWith(IN_MEMORY_FOLDER)) return `${message} (${code})`;
  const path = toDisplayPath(join(folder, location.file.path.slice(IN_MEMORY_FOLDER.length)));
  const { line, character } = location.file.getLineAndCharacterOfPosition(location.pos);
  return `${path}:${line + 1}:${character + 1}: ${message} (${code})`;
}

export interface ExactConversion {
  /** The TypeSpec, by path relative to the sources folder. */
  sources: Map<string, string>;
  converted: LexiconDocument[];
  /** For each document that was not converted, why it does not compile back to the same JSON. */
  rejected: Map<string, string>;
  warnings: readonly Diagnostic[];
}

/**
 * Converts the documents that compile back to the same JSON. The rest stay as JSON, and are declared as externals
 * together with `others`.
 */
export async function convertExactly(
  documents: LexiconDocument[],
  others: ExternalLexicon[],
  onProgress?: ConvertOptions["onProgress"],
): Promise<ExactConversion> {
  const rejected = new Map<string, string>();
  for (;;) {
    const converted = documents.filter(({ id }) => !rejected.has(id));
    if (converted.length === 0) return { sources: new Map(), converted, rejected, warnings: [] };
    const keptAsJson = documents.filter(({ id }) => rejected.has(id));
    const declaredElsewhere = [
      ...others,
      ...keptAsJson.map((document) => ({ ...toOutline(document), document })),
    ];
    const sources = await convertToTypeSpec(converted, { declaredElsewhere, onProgress });
    const externals = printExternals(
      declaredElsewhere,
      converted.map(({ id }) => id),
      () => false,
    );
    const proof = await verifySources(
      new Map([...sources, ["externals.tsp", externals.join("\n")]]),
      converted,
    );

    const firstError =
      proof.diagnostics.find(({ severity }) => severity === "error")?.message ??
      proof.differences[0];
    if (firstError === undefined)
      return { sources, converted, rejected, warnings: proof.diagnostics };
    // An error that is in no single lexicon's file rejects all of them.
    const errors = proof.errorsByNsid.size
      ? proof.errorsByNsid
      : converted.map(({ id }) => [id, firstError] as const);
    for (const [id, reason] of errors) rejected.set(id, reason);
  }
}
