import { basename, dirname, join, resolve, sep } from "node:path";
import { listFoldersUpToRoot, resolveLinksIfExists, tryStat } from "../disk/tracked-fs.js";
import { CONFIG_NAME, LIBRARY_NAME, TYPELEX_ALIAS } from "../library/library-names.js";
import { readTextInAnyEncoding } from "./read-yaml.js";
import { readConfiguration, type Configuration } from "./tspconfig.js";

/** Where a project keeps its files. The paths use forward slashes, as the compiler's do. */
export interface ProjectLayout {
  root: string;
  sources: string;
  entry: string;
  externals: string;
  /** The configuration that the compiler would find from the entry file. */
  config?: Configuration;
}

export function realPath(path: string): string {
  const real = resolveLinksIfExists(path);
  return sep === "/" ? real : real.replaceAll(sep, "/");
}

/** A folder and its ancestors, stopping at the root of the git repository if there is one. */
export function listFoldersUpToGitRoot(folder: string): string[] {
  const folders = listFoldersUpToRoot(folder);
  const top = folders.findIndex((each) => tryStat(join(each, ".git")));
  return top === -1 ? folders : folders.slice(0, top + 1);
}

function readConfigIfPresent(folder: string): Configuration | undefined {
  const path = join(folder, CONFIG_NAME);
  return tryStat(path)?.isFile() ? readConfiguration(path) : undefined;
}

function getEntrypoint(root: string, config: Configuration | undefined): string {
  const defaultEntry = "typelex/main.tsp";
  // A second TypeSpec project, such as an OpenAPI one, may share the folder and the configuration.
  const hasDefault = tryStat(join(root, defaultEntry)) !== undefined;
  const configured = config?.values.entrypoint;
  if (typeof configured === "string" && (mentionsThisLibrary(config) || !hasDefault))
    return configured;
  const usesRootMain =
    !hasDefault && mentionsThisLibrary(config) && tryStat(join(root, "main.tsp"));
  return usesRootMain ? "main.tsp" : defaultEntry;
}

/** The layout of the project at `root`, whether or not it has been set up. */
export function getProjectLayout(root: string): ProjectLayout {
  const rootConfig = readConfigIfPresent(root);
  const entry = resolve(root, getEntrypoint(root, rootConfig));
  const sources = realPath(dirname(entry));
  const nearest = listFoldersUpToRoot(sources).find((each) =>
    tryStat(join(each, CONFIG_NAME))?.isFile(),
  );
  return {
    root: realPath(root),
    sources,
    entry: `${sources}/${basename(entry)}`,
    externals: `${sources}/externals.tsp`,
    config: nearest === undefined || nearest === root ? rootConfig : readConfigIfPresent(nearest),
  };
}

function mentionsThisLibrary(config: Configuration | undefined): boolean {
  if (!config) return false;
  const text = config.error ? readTextInAnyEncoding(config.path) : JSON.stringify(config.values);
  return [LIBRARY_NAME, TYPELEX_ALIAS].some((name) => text?.includes(name));
}

/** The nearest project at or above a folder. */
export function findProjectLayout(start: string): ProjectLayout | undefined {
  const root = listFoldersUpToRoot(start).find((folder) => {
    if (tryStat(join(folder, "typelex", "main.tsp"))) return true;
    const isSources = basename(folder) === "typelex" && tryStat(join(folder, "main.tsp"));
    const config = isSources ? undefined : readConfigIfPresent(folder);
    return (
      mentionsThisLibrary(config) || (config?.values.entrypoint !== undefined && folder === start)
    );
  });
  return root === undefined ? undefined : getProjectLayout(root);
}
