import type { TypeSpecScriptNode } from "@typespec/compiler/ast";
import { readIfPresent } from "../../disk/tracked-fs.js";
import type { ProjectLayout } from "../file-layout.js";
import { isGeneratedExternals } from "./is-generated-externals.js";
import {
  collectDeclarations,
  parseWithImports,
  type Declarations,
  type ParseCache,
} from "./parse-sources.js";

/** A project's sources, parsed but not compiled. */
export interface SourceOutline {
  /** The path of externals.tsp, unless that was written by hand. */
  externalsPath?: string;
  scripts: TypeSpecScriptNode[];
  /** Every imported path, whether or not it could be read. */
  paths: Set<string>;
  declarations: Declarations;
}

/** @param imports The configuration's `imports`. Pass them if the compiler has already resolved them. */
export async function readDeclarations(
  layout: ProjectLayout,
  imports = [layout.config?.values.imports ?? []].flat().map(String),
  cache?: ParseCache,
): Promise<SourceOutline> {
  const externalsPath = isGeneratedExternals(readIfPresent(layout.externals))
    ? layout.externals
    : undefined;
  const { scripts, paths } = await parseWithImports(layout.entry, externalsPath, imports, cache);
  return { externalsPath, scripts, paths, declarations: collectDeclarations(scripts) };
}
