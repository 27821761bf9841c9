import { basename, dirname, join, resolve, sep } from "node:path";
import { toDisplayPath } from "../disk/paths.js";
import { listFoldersUpToRoot, resolveLinksIfExists, tryStat } from "../disk/tracked-fs.js";
import { CONFIG_NAME, LIBRARY_NAME, TYPELEX_ALIAS } from "../library/library-names.js";
import { readTextInAnyEncoding } from "./read-yaml.js";
import { getEmitterOptions, readConfiguration, type Configuration } from "./tspconfig.js";

/** Where a project keeps its files. The paths use forward slashes, as the compiler's do. */
export interface ProjectLayout {
  root: string;
  sources: string;
  entry: string;
  externals: string;
  /** The configuration that the compiler would find from the entry file, not counting `ignoredConfigPath`. */
  config?: Configuration;
  /** A configuration that VS Code wrote beside the entry file, where it hides `config` from the compiler. */
  ignoredConfigPath?: string;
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
    return configured.replaceAll("\\", "/");
  const usesRootMain =
    !hasDefault && mentionsThisLibrary(config) && tryStat(join(root, "main.tsp"));
  return usesRootMain ? "main.tsp" : defaultEntry;
}

/** The layout of the project at `root`, whether or not it has been set up. */
export function getProjectLayout(root: string): ProjectLayout {
  const rootConfig = readConfigIfPresent(root);
  const entry = resolve(root, getEntrypoint(root, rootConfig));
  const sources = realPath(dirname(entry));
  const realRoot = realPath(root);
  const findConfig = (start: string): Configuration | undefined => {
    const folder = listFoldersUpToRoot(start).find((each) =>
      tryStat(join(each, CONFIG_NAME))?.isFile(),
    );
    return folder === undefined || folder === root ? rootConfig : readConfigIfPresent(folder);
  };
  const nearest = findConfig(sources);
  const outer =
    sources !== realRoot && isWrittenByEditor(nearest) ? findConfig(dirname(sources)) : undefined;
  const isHidden = outer?.path !== nearest?.path && mentionsThisLibrary(outer);
  return {
    root: realRoot,
    sources,
    entry: `${sources}/${basename(entry)}`,
    externals: `${sources}/externals.tsp`,
    config: isHidden ? outer : nearest,
    ignoredConfigPath: isHidden ? nearest?.path : undefined,
  };
}

/**
 * VS Code's "Emit from TypeSpec" creates a configuration beside the entry file, even if there is one above it.
 * That file only lists the chosen emitters, each with a default output folder.
 */
function isWrittenByEditor(config: Configuration | undefined): boolean {
  return (
    config !== undefined &&
    Object.keys(config.values).sort().join() === "emit,options" &&
    Object.entries(getEmitterOptions(config)).every(
      ([name, value]) => name === "emitter-output-dir" && value === "{output-dir}/{emitter-name}",
    )
  );
}

export function describeIgnoredConfig(layout: ProjectLayout | undefined): string | undefined {
  if (!layout?.config || !layout.ignoredConfigPath) return undefined;
  const ignored = toDisplayPath(layout.ignoredConfigPath);
  const used = toDisplayPath(layout.config.path);
  return `Ignoring ${ignored}, which VS Code's "Emit from TypeSpec" probably created. The editor and plain tsp compile still use it instead of ${used}. Delete ${ignored}, and add any other emitter that you need to ${used}.`;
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
  if (root === undefined) return undefined;
  const layout = getProjectLayout(root);
  if (!isWrittenByEditor(layout.config) || dirname(root) === root) return layout;
  // The editor's file makes a folder of sources look like a project of its own.
  const enclosing = findProjectLayout(dirname(root));
  return enclosing?.ignoredConfigPath && enclosing.sources === layout.root ? enclosing : layout;
}
