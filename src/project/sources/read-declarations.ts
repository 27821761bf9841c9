import type { TypeSpecScriptNode } from "@typespec/compiler/ast";
import { readIfPresent } from "../../disk/files.js";
import type { Layout } from "../layout.js";
import { isGeneratedExternals } from "./generated-externals.js";
import { declarationsIn, parseImported, type Declarations, type ParsedSources } from "./parse.js";

/** A project's sources, parsed but not compiled. */
export interface SourceOutline {
  /** The path of externals.tsp, unless that was written by hand. */
  generated?: string;
  scripts: TypeSpecScriptNode[];
  /** All that is imported, read or not. */
  paths: Set<string>;
  declared: Declarations;
}

/** @param imports Those of the configuration, where the compiler has resolved them. */
export async function readDeclarations(
  layout: Layout,
  imports = [layout.config?.values.imports ?? []].flat().map(String),
  parsed?: ParsedSources,
): Promise<SourceOutline> {
  const generated = isGeneratedExternals(readIfPresent(layout.externals))
    ? layout.externals
    : undefined;
  const { scripts, paths } = await parseImported(layout.entry, generated, imports, parsed);
  return { generated, scripts, paths, declared: declarationsIn(scripts) };
}
