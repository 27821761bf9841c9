import type { Program } from "@typespec/compiler";
import { relative } from "node:path";
import { listFiles } from "../../../disk/tracked-fs.js";
import { isNsid } from "../../../lexicon/refs.js";
import { realPath, type ProjectLayout } from "../../../project/file-layout.js";
import { collectDeclarations, parseFile } from "../../../project/sources/parse-sources.js";
import type { BuildDiagnostic } from "../build-diagnostics.js";

export interface UnimportedSources {
  diagnostics: BuildDiagnostic[];
  /** The file that defines each of their lexicons. */
  pathsByNsid: Map<string, string>;
}

export function findUnimportedSources(
  { sources, root }: ProjectLayout,
  program: Program,
  externalsPath: string | undefined,
): UnimportedSources {
  const { sourceFiles } = program;
  const result: UnimportedSources = { diagnostics: [], pathsByNsid: new Map() };
  for (const path of listFiles(sources, ".tsp")) {
    if (
      sourceFiles.has(path) ||
      sourceFiles.has(realPath(path)) ||
      realPath(path) === externalsPath
    )
      continue;
    const script = parseFile(path);
    // It may be imported, and have failed to load.
    if (!script && program.hasError()) continue;
    const ids = [...collectDeclarations(script ? [script] : []).emitted];
    for (const id of ids) result.pathsByNsid.set(id, path);
    // Sources at the root share their folder with whatever other TypeSpec the repository has.
    if (sources === root && !ids.some(isNsid)) continue;
    const specifier = `./${relative(sources, path).replaceAll("\\", "/")}`;
    const message = `Nothing imports this file, so its lexicons are not built. Add import "${specifier}"; to main.tsp.`;
    result.diagnostics.push({ code: "not-imported", path, message });
  }
  return result;
}
