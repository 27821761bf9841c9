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
  /** Every imported path, whether or not it could be read. */
  paths: Set<string>;
  declared: Declarations;
}

/** @param imports The configuration's `imports`. Pass them if the compiler has already resolved them. */
export async function readDeclarations(
  layout: Layout,
  imports = [layout.config?.values.imports ?? []].flat().map(String),
  cache?: ParsedSources,
): Promise<SourceOutline> {
  const externalsPath = isGeneratedExternals(readIfPresent(layout.externals))
    ? layout.externals
    : undefined;
  const { scripts, paths } = await parseImported(layout.entry, externalsPath, imports, cache);
  return { generated: externalsPath, scripts, paths, declared: declarationsIn(scripts) };
}
