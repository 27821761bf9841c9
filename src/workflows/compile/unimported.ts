import type { Program } from "@typespec/compiler";
import { relative } from "node:path";
import { listFiles } from "../../disk/files.js";
import { isNsid } from "../../lexicon/refs.js";
import { realPath, type Layout } from "../../project/layout.js";
import { declarationsIn, parseFile } from "../../project/sources/parse.js";
import type { BuildDiagnostic } from "./build-diagnostics.js";

export interface Unimported {
  notices: BuildDiagnostic[];
  /** The file that defines each of their lexicons. */
  definedIn: Map<string, string>;
}

export function findUnimported(
  { sources, root }: Layout,
  { sourceFiles }: Program,
  externalsPath: string | undefined,
): Unimported {
  const result: Unimported = { notices: [], definedIn: new Map() };
  for (const path of listFiles(sources, ".tsp")) {
    if (
      sourceFiles.has(path) ||
      sourceFiles.has(realPath(path)) ||
      realPath(path) === externalsPath
    )
      continue;
    const script = parseFile(path);
    const ids = [...declarationsIn(script ? [script] : []).emitted];
    for (const id of ids) result.definedIn.set(id, path);
    // Sources at the root share their folder with whatever other TypeSpec the repository has.
    if (sources === root && !ids.some(isNsid)) continue;
    const specifier = `./${relative(sources, path).replaceAll("\\", "/")}`;
    const message = `Nothing imports this file, so its lexicons are not built. Add import "${specifier}"; to main.tsp.`;
    result.notices.push({ code: "not-imported", path, message });
  }
  return result;
}
