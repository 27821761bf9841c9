import { getSourceLocation, NodeHost, resolvePath, type Diagnostic } from "@typespec/compiler";
import { join } from "node:path";
import { diskHost } from "../../disk/host.js";
import { shownPath } from "../../disk/read.js";
import { prove } from "../../importer/prove.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { PACKAGE_ROOT } from "../../project/own-package.js";
import { fail, progress, warn } from "./output.js";

// Inside the package, the library resolves whether or not the user's folder has it installed.
const PROOF_FOLDER = resolvePath(PACKAGE_ROOT, "in-memory");

export function showConversionProgress(done: number, total: number): void {
  progress(`Converting: ${done} of ${total}`);
}

/** Compiles converted sources and reports what differs. Returns whether all is the same. */
export async function proveAndReport(
  sources: ReadonlyMap<string, string>,
  documents: LexiconDocument[],
  folder: string,
): Promise<boolean> {
  progress("Compiling the result, to compare it with the input");
  const proof = await prove(diskHost(NodeHost), PROOF_FOLDER, sources, documents);
  for (const diagnostic of proof.diagnostics) {
    (diagnostic.severity === "error" ? fail : warn)(describe(diagnostic, folder));
  }
  for (const difference of proof.differences) fail(`The conversion is not exact. ${difference}`);
  return (
    !proof.differences.length && proof.diagnostics.every(({ severity }) => severity !== "error")
  );
}

function describe({ target, message, code }: Diagnostic, folder: string): string {
  const location = getSourceLocation(target, { locateId: true });
  if (!location?.file.path.startsWith(PROOF_FOLDER)) return `${message} (${code})`;
  const path = shownPath(join(folder, location.file.path.slice(PROOF_FOLDER.length)));
  const { line, character } = location.file.getLineAndCharacterOfPosition(location.pos);
  return `${path}:${line + 1}:${character + 1}: ${message} (${code})`;
}
