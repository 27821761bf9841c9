import { dirname, resolve } from "node:path";
import { isObject, objectAt, own } from "../common/json.js";
import { shownPath } from "../disk/read.js";
import { CONFIG_NAME, LIBRARY_NAME, TYPELEX_ALIAS } from "../library/names.js";
import { readYaml } from "./yaml-file.js";

/**
 * A tspconfig.yaml, merged with the files that it extends. We parse it ourselves, since most commands need no
 * compiler.
 */
export interface Configuration {
  path: string;
  values: Record<string, unknown>;
  /** This file and the files that it extends. */
  files: string[];
  /** Why the file cannot be read, with its path and line. */
  fault?: string;
  /** The top-level `output-dir` comes from an extended file. The compiler does not inherit that one key. */
  inheritsOutputDir?: boolean;
}

export function readConfiguration(path: string, visited: string[] = []): Configuration {
  const withError = (error: string): Configuration => ({
    path,
    values: {},
    files: [path],
    fault: error,
  });
  if (visited.includes(path)) return withError(`${shownPath(path)} extends itself. Fix "extends".`);
  const yaml = readYaml(path, `Fix "extends" in ${CONFIG_NAME}.`);
  if (typeof yaml === "string") return withError(yaml);
  const content: Record<string, unknown> = isObject(yaml.linter)
    ? { ...yaml, linter: withRuleFilesFrom(dirname(path), yaml.linter) }
    : yaml;
  if (typeof content.extends !== "string") return { path, values: content, files: [path] };
  // As in the compiler, a top-level key replaces the parent's value and is not merged with it.
  const parent = readConfiguration(resolve(dirname(path), content.extends), [...visited, path]);
  return {
    ...parent,
    path,
    values: { ...parent.values, ...content },
    files: [path, ...parent.files],
    inheritsOutputDir: !content["output-dir"] && !!parent.values["output-dir"],
  };
}

export const RULE_FILE = "file:";

/** Makes a rule set's `file:` entries absolute, since each is relative to the file that lists it. */
export function withRuleFilesFrom(
  folder: string,
  ruleSet: Record<string, unknown>,
): Record<string, unknown> {
  const resolveEntry = (entry: unknown): unknown =>
    typeof entry === "string" && entry.startsWith(RULE_FILE)
      ? RULE_FILE + resolve(folder, entry.slice(RULE_FILE.length))
      : entry;
  return Array.isArray(ruleSet.extends)
    ? { ...ruleSet, extends: ruleSet.extends.map(resolveEntry) }
    : ruleSet;
}

/** This emitter's options, under either of its names. */
export function emitterOptionsIn({ values }: Configuration): Record<string, unknown> {
  return { ...objectAt(values.options, TYPELEX_ALIAS), ...objectAt(values.options, LIBRARY_NAME) };
}

/** The name under which `emit` lists this emitter. */
export function emittedAs({ values: { emit } }: Configuration): string | undefined {
  return [LIBRARY_NAME, TYPELEX_ALIAS].find((name) => Array.isArray(emit) && emit.includes(name));
}

/** The output folder that the options name, or else the one that a top-level `output-dir` implies. */
export function outputFoldersIn(
  config: Configuration,
  root: string,
): { named?: string; implied?: string } {
  const options = emitterOptionsIn(config);
  const expand = (path: unknown): string | undefined =>
    typeof path === "string"
      ? resolve(dirname(config.path), expandVariables(path, config, root))
      : undefined;
  const usesTopLevelDir = config.values["output-dir"] && (emittedAs(config) ?? options.namespaces);
  return {
    named: expand(options["output-dir"] ?? options["emitter-output-dir"]),
    implied: usesTopLevelDir ? expand("{output-dir}/{emitter-name}") : undefined,
  };
}

/** Returns a warning if plain `tsp compile` would write to another folder, because it does not inherit `output-dir`. */
export function whyOutputDiffers(
  config: Configuration,
  root: string,
  folder: string,
): string | undefined {
  if (!config.inheritsOutputDir) return undefined;
  const getFolder = (outputDir: unknown): string | undefined => {
    const values = { ...config.values, "output-dir": outputDir };
    const { named, implied } = outputFoldersIn({ ...config, values }, root);
    return named ?? implied;
  };
  const inherited = getFolder(config.values["output-dir"]);
  const plain = getFolder("{cwd}/tsp-output");
  if (inherited !== folder || plain === undefined || plain === folder) return undefined;
  return `This builds into ${shownPath(folder)}, by an output-dir that ${shownPath(config.path)} inherits. Plain tsp compile does not inherit that, and writes to ${shownPath(plain)}. Set output-dir in ${shownPath(config.path)} itself.`;
}

/** Expands the compiler's variables. `{cwd}` is the project's root, so the result is the same from any subfolder. */
export function expandVariables(
  text: string,
  config: Configuration,
  root: string,
  expanding: string[] = [],
): string {
  const { values } = config;
  const builtIn: Record<string, unknown> = {
    "project-root": dirname(config.path),
    cwd: root,
    "output-dir": values["output-dir"] ?? "{cwd}/tsp-output",
    "emitter-name": emittedAs(config) ?? LIBRARY_NAME,
  };
  return text.replace(/\{([A-Za-z_.-]+)\}/g, (placeholder, name: string) => {
    const variable = name.replace(/^env\./, "");
    const declared =
      variable === name ? undefined : objectAt(values["environment-variables"], variable);
    const value = declared
      ? (process.env[variable] ?? declared.default)
      : (objectAt(values.parameters, name)?.default ?? own(builtIn, name));
    if (typeof value !== "string" || expanding.includes(name)) return placeholder;
    return expandVariables(value, config, root, [...expanding, name]);
  });
}
