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
  /** Undefined where there is only JSON. */
  layout?: Layout;
  root: string;
  /** The folder of Lexicon JSON. */
  folder: string;
  /** The lexicons that the user owns, if anything says. Ask the inventory, which knows the exceptions. */
  claimed?: Patterns;
  /** Those that the command line names. */
  given?: Patterns;
  /** The project's own folder, if the command line names another. */
  usualFolder?: string;
  options: EmitterOptions;
}

/** The project around the working folder, for a command that compiles it. */
export function openSources(given: Arguments): Project {
  return describeProject(findLayout(process.cwd()), given);
}

/** The project around the working folder, for a command that reads JSON. */
export function openProject(given: Arguments): Project {
  const layout = findLayout(process.cwd());
  const isComplete = given.folder !== undefined && !!given.patterns?.length;
  if (!isComplete) requireSoundConfig(layout);

  const project = describeProject(layout, given);
  // Until a project has namespaces, these commands look in the working folder first.
  const isUndescribed = given.folder === undefined && !project.options.namespaces;
  return isUndescribed && statOf("lexicons")?.isDirectory()
    ? { ...project, folder: resolve("lexicons") }
    : project;
}

export function faultIn(config: Configuration): string | undefined {
  const [fault] = faultsInOptions(emitterOptionsIn(config));
  return config.fault ?? (fault && `${shownPath(config.path)}: ${fault}`);
}

export function requireSoundConfig(layout: Layout | undefined): void {
  const fault = layout?.config && faultIn(layout.config);
  if (fault) throw new UserError(fault);
}

export function describeProject(layout: Layout | undefined, given: Arguments): Project {
  const root = layout?.root ?? process.cwd();
  const config = layout?.config;
  const entries = Object.entries(config ? emitterOptionsIn(config) : {});
  const options: EmitterOptions = Object.fromEntries(
    entries.filter(([name, value]) => faultsInOptions({ [name]: value }).length === 0),
  );
  const named = given.patterns?.length ? parsePatterns(given.patterns) : undefined;
  const usual = folderOf(root, config, options);
  const folder = given.folder === undefined ? usual : resolve(given.folder);
  const isDescribed = !!options.namespaces?.length;
  // A project with no `namespaces` is described by its build script.
  const scripted = layout && (named || folder !== usual) ? argumentsInScripts(root) : {};
  const claimed = isDescribed
    ? options.namespaces
    : named && [...new Set([...(scripted.patterns ?? []), ...named.written])];

  const isOwnFolder = (path?: string): boolean =>
    path !== undefined && realPath(path) === realPath(folder);
  const hasOwnFolder = (): boolean =>
    !!statOf(usual) || !!(config && outputFoldersIn(config, root).named);
  const isElsewhere =
    layout && !isOwnFolder(usual) && !isOwnFolder(scripted.folder) && hasOwnFolder();
  return {
    layout,
    root,
    folder,
    usualFolder: isElsewhere ? usual : undefined,
    claimed: claimed && parsePatterns(claimed),
    given: named,
    options,
  };
}

/** For a command that takes no patterns, but must know whose a lexicon is. */
export function withScriptedPatterns(project: Project): Project {
  const written =
    project.claimed || !project.layout ? undefined : argumentsInScripts(project.root).patterns;
  return written ? { ...project, claimed: new Patterns(written) } : project;
}

function folderOf(
  root: string,
  config: Configuration | undefined,
  options: EmitterOptions,
): string {
  const { named, implied } = config ? outputFoldersIn(config, root) : {};
  const usual = resolve(root, "lexicons");
  // A project that already builds into lexicons/ is not moved by a setting that it never relied on.
  const isSettled = !options.namespaces && statOf(usual)?.isDirectory();
  return named ?? (isSettled ? usual : (implied ?? usual));
}

/** cmd.exe passes single quotes on. */
export function unquoted(operand: string): string {
  return operand.replace(/^'(.*)'$/, "$1");
}

export function parsePatterns(operands: string[]): Patterns {
  const written = operands.map(unquoted);
  const invalid = written.find((pattern) => !Patterns.isValid(pattern) || pattern === "main.tsp");
  if (invalid === undefined) return new Patterns(written);
  throw new UsageError(
    `${show(invalid.replace(/:\/\/.*@/s, "://…@"))} is not a pattern. ${adviceOnPattern(invalid)}`,
  );
}

function adviceOnPattern(operand: string): string {
  const isFolder = statOf(operand)?.isDirectory();
  if (operand.endsWith(".tsp") || (isFolder && /^(\.|(\.\/)?typelex)\/?$/.test(operand)))
    return "Leave it out: the project's sources are found from typelex/main.tsp.";
  return isFolder
    ? `If it is the folder of Lexicon JSON, write --lexicons ${operand}.`
    : "Write your reversed domain name and a star, in quotes, as in 'com.example.*'.";
}

/** The patterns that a command works on. */
export function patternsOf({ claimed, given, layout }: Project): Patterns {
  const patterns = given ?? claimed;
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

export function noneMatches({ given, claimed }: Project): UserError {
  return new UserError(
    `No lexicon matches ${given ?? claimed}. Check the patterns and --lexicons.`,
  );
}
