import { resolve } from "node:path";
import { UsageError, UserError } from "../common/errors.js";
import { quoteValue } from "../common/json.js";
import { toDisplayPath, toShellPath } from "../disk/paths.js";
import { tryStat } from "../disk/tracked-fs.js";
import { NsidPatterns } from "../lexicon/nsid-patterns.js";
import { findOptionErrors, type EmitterOptions } from "../library/emitter-options.js";
import { CONFIG_NAME } from "../library/library-names.js";
import { readBuildScriptArgs, type ProjectArgs } from "./build-script-args.js";
import { findProjectLayout, realPath, type ProjectLayout } from "./file-layout.js";
import { getEmitterOptions, getOutputFolders, type Configuration } from "./tspconfig.js";

/** What a command works on. */
export interface Project {
  /** Undefined if there is only JSON, with no TypeSpec project around it. */
  layout?: ProjectLayout;
  root: string;
  /** The folder of Lexicon JSON. */
  folder: string;
  /** The lexicons that the user owns, if known. Use `Inventory.owns`, which also handles the exceptions. */
  ownedPatterns?: NsidPatterns;
  /** The patterns passed on the command line. */
  cliPatterns?: NsidPatterns;
  /** The project's own JSON folder. It is set only when the command line names a different one. */
  overriddenFolder?: string;
  options: EmitterOptions;
}

/** The project around the working folder, for a command that compiles it. */
export function openProjectToCompile(args: ProjectArgs): Project {
  return resolveProject(findProjectLayout(process.cwd()), args);
}

/** The project around the working folder, for a command that reads JSON. */
export function openProject(args: ProjectArgs): Project {
  const layout = findProjectLayout(process.cwd());
  const hasAllArgs = args.folder !== undefined && !!args.patterns?.length;
  if (!hasAllArgs) assertValidConfig(layout);

  const project = resolveProject(layout, args);
  // Until a project has namespaces, these commands look in the working folder first.
  const isUnconfigured = args.folder === undefined && !project.options.namespaces;
  return isUnconfigured && tryStat("lexicons")?.isDirectory()
    ? { ...project, folder: resolve("lexicons") }
    : project;
}

export function findConfigError(config: Configuration): string | undefined {
  const [error] = findOptionErrors(getEmitterOptions(config));
  return config.error ?? (error && `${toDisplayPath(config.path)}: ${error}`);
}

export function assertValidConfig(layout: ProjectLayout | undefined): void {
  const error = layout?.config && findConfigError(layout.config);
  if (error) throw new UserError(error);
}

export function resolveProject(layout: ProjectLayout | undefined, args: ProjectArgs): Project {
  const root = layout?.root ?? process.cwd();
  const config = layout?.config;
  const options = config ? getValidOptions(config) : {};
  const cliPatterns = args.patterns?.length ? parsePatterns(args.patterns) : undefined;
  const configuredFolder = getConfiguredFolder(root, config, options);
  const folder = args.folder === undefined ? configuredFolder : resolve(args.folder);
  // A project with no `namespaces` is described by its build script.
  const scriptArgs =
    layout && (cliPatterns || folder !== configuredFolder) ? readBuildScriptArgs(root) : {};
  const owned = options.namespaces?.length
    ? options.namespaces
    : cliPatterns && [...new Set([...(scriptArgs.patterns ?? []), ...cliPatterns.entries])];

  const isSameFolder = (path?: string): boolean =>
    path !== undefined && realPath(path) === realPath(folder);
  const hasOwnFolder = (): boolean =>
    !!tryStat(configuredFolder) || !!(config && getOutputFolders(config, root).named);
  const isOverridden =
    layout && !isSameFolder(configuredFolder) && !isSameFolder(scriptArgs.folder) && hasOwnFolder();
  return {
    layout,
    root,
    folder,
    overriddenFolder: isOverridden ? configuredFolder : undefined,
    ownedPatterns: owned && parsePatterns(owned),
    cliPatterns,
    options,
  };
}

function getValidOptions(config: Configuration): EmitterOptions {
  return Object.fromEntries(
    Object.entries(getEmitterOptions(config)).filter(
      ([name, value]) => findOptionErrors({ [name]: value }).length === 0,
    ),
  );
}

/** Falls back on the build script's patterns, for a command that takes none but must know what the user owns. */
export function withBuildScriptPatterns(project: Project): Project {
  const patterns =
    project.ownedPatterns || !project.layout
      ? undefined
      : readBuildScriptArgs(project.root).patterns;
  return patterns ? { ...project, ownedPatterns: new NsidPatterns(patterns) } : project;
}

function getConfiguredFolder(
  root: string,
  config: Configuration | undefined,
  options: EmitterOptions,
): string {
  const { named, implied } = config ? getOutputFolders(config, root) : {};
  const defaultFolder = resolve(root, "lexicons");
  // A project that already builds into lexicons/ is not moved by a setting that it never relied on.
  const keepsDefault = !options.namespaces && tryStat(defaultFolder)?.isDirectory();
  return named ?? (keepsDefault ? defaultFolder : (implied ?? defaultFolder));
}

export function parsePatterns(patterns: string[]): NsidPatterns {
  const invalid = patterns.find(
    (pattern) => !NsidPatterns.isValid(pattern) || pattern === "main.tsp",
  );
  if (invalid === undefined) return new NsidPatterns(patterns);
  throw new UsageError(
    `${quoteValue(invalid.replace(/:\/\/.*@/s, "://…@"))} is not a pattern. ${suggestPatternFix(invalid)}`,
  );
}

function suggestPatternFix(operand: string): string {
  const isFolder = tryStat(operand)?.isDirectory();
  if (operand.endsWith(".tsp") || (isFolder && /^(\.|(\.\/)?typelex)\/?$/.test(operand)))
    return "Leave it out: the project's sources are found from typelex/main.tsp.";
  return isFolder
    ? `If it is the folder of Lexicon JSON, write --lexicons ${toShellPath(operand)}.`
    : "Write your reversed domain name and a star, in quotes, as in 'com.example.*'.";
}

/** The patterns that a command works on. */
export function requirePatterns({ ownedPatterns, cliPatterns, layout }: Project): NsidPatterns {
  const patterns = cliPatterns ?? ownedPatterns;
  if (patterns) return patterns;
  assertValidConfig(layout);
  throw new UsageError(
    `Name the lexicons that you own, as in 'com.example.*'. Or have tsp-lexicon init list them in tspconfig.yaml, once for all commands.${describeHiddenConfig(layout)}`,
  );
}

function describeHiddenConfig(layout: ProjectLayout | undefined): string {
  if (!layout?.config) return "";
  const outer = resolve(layout.root, CONFIG_NAME);
  if (!tryStat(outer) || realPath(outer) === realPath(layout.config.path)) return "";
  return `\n${toDisplayPath(layout.config.path)} hides ${toDisplayPath(outer)}. If your settings are in the outer file, delete the inner one.`;
}

export function requireSources({ layout }: Project): ProjectLayout {
  if (layout && tryStat(layout.entry)) return layout;
  const missing = layout ? toDisplayPath(layout.entry) : "typelex/main.tsp here or above";
  throw new UsageError(
    `There is no ${missing}. Run this in a project, or set one up with tsp-lexicon init.`,
  );
}

export function createNoMatchError({ cliPatterns, ownedPatterns }: Project): UserError {
  return new UserError(
    `No lexicon matches ${cliPatterns ?? ownedPatterns}. Check the patterns and --lexicons.`,
  );
}
