import type { Diagnostic } from "@typespec/compiler";
import { UserError } from "../../common/errors.js";
import type { JsonFile } from "../../disk/json-files.js";
import { toDisplayPath } from "../../disk/paths.js";
import { readIfPresent, tryStat } from "../../disk/tracked-fs.js";
import { STUBS_FILE, type ConvertOptions } from "../../importer/convert-to-typespec.js";
import { collectDocuments, getLexiconId } from "../../lexicon/parsing/collect-documents.js";
import { partitionByPrecision } from "../../lexicon/parsing/number-precision.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { NOT_A_LEXICON } from "../../project/inventory/invalid-lexicons.js";
import { readExternals } from "../compile/externals/read-externals.js";
import type { ProjectScan } from "../init/scan-project.js";
import { convertExactly } from "./convert-lexicons.js";
import {
  getStubsPath,
  hasBlocklessNamespace,
  readGeneratedStubs,
  removeStubs,
} from "./stubs-file.js";

/** A plan for converting JSON files into sources of a project. */
export interface AdoptionPlan {
  /** The TypeSpec to write, by absolute path. */
  files: Map<string, string>;
  converted: LexiconDocument[];
  /** The files that stay as JSON. */
  leftOut: JsonFile[];
  /** Why those files were left out. Each line names its file. */
  reasons: string[];
  warnings: readonly Diagnostic[];
}

export async function planAdoption(
  scan: ProjectScan,
  chosen: JsonFile[],
  onProgress?: ConvertOptions["onProgress"],
): Promise<AdoptionPlan> {
  const { exact, errors: roundingErrors } = partitionByPrecision(chosen);
  const { documents, errors, skipped } = collectDocuments(exact, "no-defs", "short-nsid");
  const ids = new Set(documents.map(({ id }) => id));
  const others = scan.inventory.folder.files.filter((file) => !ids.has(getLexiconId(file) ?? ""));
  const { sources, converted, rejected, warnings } = await convertExactly(
    documents,
    readExternals(others).externals,
    onProgress,
  );

  const leftOut = chosen.filter(
    (file) => !ids.has(getLexiconId(file) ?? "") || rejected.has(getLexiconId(file) ?? ""),
  );
  const inexact = leftOut.flatMap((file) => {
    const reason = rejected.get(getLexiconId(file) ?? "");
    return reason ? `${file.path}: The conversion is not exact. ${reason}` : [];
  });
  const files = placeSources(scan, sources, converted);
  return {
    files,
    converted,
    leftOut,
    reasons: [
      ...errors,
      ...skipped.map((path) => `${path}: ${NOT_A_LEXICON}`),
      ...roundingErrors,
      ...inexact,
    ],
    warnings,
  };
}

function placeSources(
  { layout, declarations, scripts }: ProjectScan,
  sources: Map<string, string>,
  converted: LexiconDocument[],
): Map<string, string> {
  const files = new Map(
    [...sources]
      .filter(([path]) => path !== STUBS_FILE)
      .map(([path, text]) => [`${layout.sources}/${path}`, text]),
  );
  const occupiedPath = [...files.keys()].find(tryStat);
  if (occupiedPath) {
    throw new UserError(
      `Nothing was written, because ${toDisplayPath(occupiedPath)} is in the way. Rename it, or import it from main.tsp.`,
    );
  }

  // Removes the stubs for lexicons that were missing or unreadable, and now have a source.
  const ids = new Set(converted.map(({ id }) => id));
  const userPaths = scripts
    .map(({ file }) => file.path)
    .filter((path) => path.startsWith(`${layout.sources}/`) && !path.includes("/node_modules/"));
  for (const path of new Set([...userPaths, ...readGeneratedStubs(layout.sources).keys()])) {
    const text = readIfPresent(path) ?? "";
    const kept = text.includes("@external") ? removeStubs(text, (nsid) => ids.has(nsid)) : text;
    if (kept.trim() !== text.trim()) files.set(path, kept);
  }

  const isDeclared = (nsid: string, name: string): boolean =>
    declarations.names.get(nsid)?.has(name) ?? false;
  const added = removeStubs(sources.get(STUBS_FILE) ?? "", isDeclared);
  if (!/^namespace /m.test(added)) return files;
  const [path, existing] = chooseStubsFile(layout.sources);
  return files.set(
    path,
    existing === undefined ? added : (files.get(path) ?? existing) + added.replace(/^\/\/.*\n/, ""),
  );
}

/** Returns the path and text of a generated stubs file that can be appended to, or else a new path. */
function chooseStubsFile(sources: string): [path: string, text?: string] {
  const extendable = [...readGeneratedStubs(sources)].find(
    ([, text]) => !hasBlocklessNamespace(text),
  );
  let number = 1;
  while (tryStat(getStubsPath(sources, number))) number++;
  return extendable ?? [getStubsPath(sources, number)];
}
