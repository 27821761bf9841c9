import { normalizePath } from "@typespec/compiler";
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { statOf } from "../disk/read.js";

/** Where a project keeps its sources. The paths are spelled as the compiler spells them. */
export interface Layout {
  root: string;
  sources: string;
  entry: string;
  externals: string;
}

export function realPath(path: string): string {
  return normalizePath(statOf(path) ? realpathSync.native(path) : path);
}

export function layoutOf(root: string): Layout {
  const sources = realPath(resolve(root, "typelex"));
  return {
    root: realPath(root),
    sources,
    entry: `${sources}/main.tsp`,
    externals: `${sources}/externals.tsp`,
  };
}
