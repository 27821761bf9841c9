import { resolve } from "node:path";
import { UsageError, UserError } from "../common/errors.js";
import { show } from "../common/json.js";
import { statOf } from "../disk/files.js";
import { shownPath } from "../disk/read.js";
import { Patterns } from "../lexicon/patterns.js";
import { faultsInOptions, type EmitterOptions } from "../library/options.js";
import { emitterOptionsIn, outputFoldersIn, type Configuration } from "./configuration.js";
import { findLayout, realPath, type Layout } from "./layout.js";
import { argumentsInScripts, type Arguments } from "./scripts.js";

/** What a command works on. */
export interface Project {
  /** Undefined if there is only JSON, with no TypeSpec project around it. */
  layout?: Layout;
  root: string;
  /** The folder of Lexicon JSON. */
  folder: string;
  /** The lexicons that the user owns, if known. Use `Inventory.owns`, which also handles the exceptions. */
  claimed?: Patterns;
  /** The patterns passed on the command line. */
  given?: Patterns;
  /** The project's own JSON folder. It is set only when the command line names a different one. */
  usualFolder?: string;
  options: EmitterOptions;
}

/** The project around the working folder, for a command that compiles it. */
export function openSources(args: Arguments): Project {
  return describeProject(findLayout(process.cwd()), args);
}

/** The project around the working folder, for a command that reads JSON. */
export function openProject(args: Arguments): Project {
  const layout = findLayout(process.cwd());
  const hasAllArgs = args.folder !== undefined && !!args.patterns?.length;
  if (!hasAllArgs) requireSoundConfig(layout);

  const project = describeProject(layout, args);
  // Until a project has namespaces, these commands look in the working folder first.
  const isUnconfigured = args.folder === undefined && !project.options.namespaces;
  return isUnconfigured && statOf("lexicons")?.isDirectory()
    ? { ...project, folder: resolve("lexicons") }
    : project;
}

export function faultIn(config: Configuration): string | undefined {
  const [error] = faultsInOptions(emitterOptionsIn(config));
  return config.fault ?? (error && `${shownPath(config.path)}: ${error}`);
}

export function requireSoundConfig(layout: Layout | undefined): void {
  const error = layout?.config && faultIn(layout.config);
  if (error) throw new UserError(error);
}

export function describeProject(layout: Layout | undefined, args: Arguments): Project {
  const root = layout?.root ?? process.cwd();
  const config = layout?.config;
  const options = config ? getValidOptions(config) : {};
  const cliPatterns = args.patterns?.length ? parsePatterns(args.patterns) : undefined;
  const configuredFolder = getConfiguredFolder(root, config, options);
  const folder = args.folder === undefined ? configuredFolder : resolve(args.folder);
  // A project with no `namespaces` is described by its build script.
  const scriptArgs =
    layout && (cliPatterns || folder !== configuredFolder) ? argumentsInScripts(root) : {};
  const owned = options.namespaces?.length
    ? options.namespaces
    : cliPatterns && [...new Set([...(scriptArgs.patterns ?? []), ...cliPatterns.written])];

  const isSameFolder = (path?: string): boolean =>
    path !== undefined && realPath(path) === realPath(folder);
  const hasOwnFolder = (): boolean =>
    !!statOf(configuredFolder) || !!(config && outputFoldersIn(config, root).named);
  const isOverridden =
    layout && !isSameFolder(configuredFolder) && !isSameFolder(scriptArgs.folder) && hasOwnFolder();
  return {
    layout,
    root,
    folder,
    usualFolder: isOverridden ? configuredFolder : undefined,
    claimed: owned && parsePatterns(owned),
    given: cliPatterns,
    options,
  };
}

function getValidOptions(config: Configuration): EmitterOptions {
  return Object.fromEntries(
    Object.entries(emitterOptionsIn(config)).filter(
      ([name, value]) => faultsInOptions({ [name]: value }).length === 0,
    ),
  );
}

/** Falls back on the build script's patterns, for a command that takes none but must know what the user owns. */
export function withScriptedPatterns(project: Project): Project {
  const patterns =
    project.claimed || !project.layout ? undefined : argumentsInScripts(project.root).patterns;
  return patterns ? { ...project, claimed: new Patterns(patterns) } : project;
}

function getConfiguredFolder(
  root: string,
  config: Configuration | undefined,
  options: EmitterOptions,
): string {
  const { named, implied } = config ? outputFoldersIn(config, root) : {};
  const defaultFolder = resolve(root, "lexicons");
  // A project that already builds into lexicons/ is not moved by a setting that it never relied on.
  const keepsDefault = !options.namespaces && statOf(defaultFolder)?.isDirectory();
  return named ?? (keepsDefault ? defaultFolder : (implied ?? defaultFolder));
}

/** cmd.exe passes single quotes on. */
export function unquoted(operand: string): string {
  return operand.replace(/^'(.*)'$/, "$1");
}

export function parsePatterns(operands: string[]): Patterns {
  const patterns = operands.map(unquoted);
  const invalid = patterns.find((pattern) => !Patterns.isValid(pattern) || pattern === "main.tsp");
  if (invalid === undefined) return new Patterns(patterns);
  throw new UsageError(
    `${show(invalid.replace(/:\/\/.*@/s, "://…@"))} is not a pattern. ${suggestPatternFix(invalid)}`,
  );
}

function suggestPatternFix(operand: string): string {
  const isFolder = statOf(operand)?.isDirectory();
  if (operand.endsWith(".tsp") || (isFolder && /^(\.|(\.\/)?typelex)\/?$/.test(operand)))
    return "Leave it out: the project's sources are found from typelex/main.tsp.";
  return isFolder
    ? `If it is the folder of Lexicon JSON, write --lexicons ${operand}.`
    : "Write your reversed domain name and a star, in quotes, as in 'com.example.*'.";
}

/** The patterns that a command works on. */
export function patternsOf({
  claimed: ownedPatterns,
  given: cliPatterns,
  layout,
}: Project): Patterns {
  const patterns = cliPatterns ?? ownedPatterns;
  if (patterns) return patterns;
  requireSoundConfig(layout);
  throw new UsageError(
    "Name the lexicons that you own, as in 'com.example.*'. Or have tsp-lexicon init list them in tspconfig.yaml, once for all commands.",
  );
}

export function sourcesOf({ layout }: Project): Layout {
  if (layout && statOf(layout.entry)) return layout;
  const missing = layout ? shownPath(layout.entry) : "typelex/main.tsp here or above";
  throw new UsageError(
    `There is no ${missing}. Run this in a project, or set one up with tsp-lexicon init.`,
  );
}

export function noneMatches({ given: cliPatterns, claimed: ownedPatterns }: Project): UserError {
  return new UserError(
    `No lexicon matches ${cliPatterns ?? ownedPatterns}. Check the patterns and --lexicons.`,
  );
}
