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

// Inside the package, the library resolves whether or not the user's folder has it installed.
const PROOF_FOLDER = resolvePath(PACKAGE_ROOT, "in-memory");

export function proveSources(
  sources: ReadonlyMap<string, string>,
  documents: LexiconDocument[],
): Promise<Proof> {
  return prove(diskHost(NodeHost), PROOF_FOLDER, sources, documents);
}

/** A diagnostic of a proof, at the place that its source has in `folder`. */
export function describeInFolder({ target, message, code }: Diagnostic, folder: string): string {
  const location = getSourceLocation(target, { locateId: true });
  if (!location?.file.path.startsWith(PROOF_FOLDER)) return `${message} (${code})`;
  const path = shownPath(join(folder, location.file.path.slice(PROOF_FOLDER.length)));
  const { line, character } = location.file.getLineAndCharacterOfPosition(location.pos);
  return `${path}:${line + 1}:${character + 1}: ${message} (${code})`;
}

export interface ExactConversion {
  /** By path from the sources' folder. */
  sources: Map<string, string>;
  converted: LexiconDocument[];
  /** Why each of the others does not come back the same. */
  refused: Map<string, string>;
  warnings: readonly Diagnostic[];
}

/**
 * TypeSpec for those documents that compile back to the same. The rest stay JSON, and are referred
 * to as the `others` are.
 */
export async function convertExactly(
  documents: LexiconDocument[],
  others: External[],
  onProgress?: ConvertOptions["onProgress"],
): Promise<ExactConversion> {
  const refused = new Map<string, string>();
  for (;;) {
    const converted = documents.filter(({ id }) => !refused.has(id));
    if (converted.length === 0) return { sources: new Map(), converted, refused, warnings: [] };
    const kept = documents.filter(({ id }) => refused.has(id));
    const declaredElsewhere = [
      ...others,
      ...kept.map((document) => ({ ...outlineOf(document), document })),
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

    const general =
      proof.diagnostics.find(({ severity }) => severity === "error")?.message ??
      proof.differences[0];
    if (general === undefined) return { sources, converted, refused, warnings: proof.diagnostics };
    // A fault that is in no lexicon's own file counts against all.
    const faults = proof.faults.size
      ? proof.faults
      : converted.map(({ id }) => [id, general] as const);
    for (const [id, reason] of faults) refused.set(id, reason);
  }
}
