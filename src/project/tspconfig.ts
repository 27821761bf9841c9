import { dirname, resolve } from "node:path";
import { getOwn, isObject, objectAt } from "../common/json.js";
import { toDisplayPath } from "../disk/paths.js";
import { CONFIG_NAME, LIBRARY_NAME, TYPELEX_ALIAS } from "../library/library-names.js";
import { readYaml } from "./read-yaml.js";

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
  error?: string;
  /** The top-level `output-dir` comes from an extended file. The compiler does not inherit that one key. */
  inheritsOutputDir?: boolean;
}

export function readConfiguration(path: string, visited: string[] = []): Configuration {
  const withError = (error: string): Configuration => ({
    path,
    values: {},
    files: [path],
    error,
  });
  if (visited.includes(path))
    return withError(`${toDisplayPath(path)} extends itself. Fix "extends".`);
  const yaml = readYaml(path, `Fix "extends" in ${CONFIG_NAME}.`);
  if (typeof yaml === "string") return withError(yaml);
  const content: Record<string, unknown> = isObject(yaml.linter)
    ? { ...yaml, linter: resolveRuleFiles(dirname(path), yaml.linter) }
    : yaml;
  if (typeof content.extends !== "string") return { path, values: content, files: [path] };
  // As in the compiler, a top-level key replaces the parent's value and is not merged with it.
  const parent = readConfiguration(resolveConfigPath(dirname(path), content.extends), [
    ...visited,
    path,
  ]);
  return {
    ...parent,
    path,
    values: { ...parent.values, ...content },
    files: [path, ...parent.files],
    inheritsOutputDir: !content["output-dir"] && !!parent.values["output-dir"],
  };
}

/** As in the compiler, a backslash in a configured path is a separator on every platform. */
export function resolveConfigPath(folder: string, path: string): string {
  return resolve(folder, path.replaceAll("\\", "/"));
}

export const RULE_FILE_PREFIX = "file:";

/** Makes a rule set's `file:` entries absolute, since each is relative to the file that lists it. */
export function resolveRuleFiles(
  folder: string,
  ruleSet: Record<string, unknown>,
): Record<string, unknown> {
  const resolveEntry = (entry: unknown): unknown =>
    typeof entry === "string" && entry.startsWith(RULE_FILE_PREFIX)
      ? RULE_FILE_PREFIX + resolveConfigPath(folder, entry.slice(RULE_FILE_PREFIX.length))
      : entry;
  return Array.isArray(ruleSet.extends)
    ? { ...ruleSet, extends: ruleSet.extends.map(resolveEntry) }
    : ruleSet;
}

/** This emitter's options, under either of its names. */
export function getEmitterOptions({ values }: Configuration): Record<string, unknown> {
  return { ...objectAt(values.options, TYPELEX_ALIAS), ...objectAt(values.options, LIBRARY_NAME) };
}

/** The name under which `emit` lists this emitter. */
export function getEmitterName({ values: { emit } }: Configuration): string | undefined {
  return [LIBRARY_NAME, TYPELEX_ALIAS].find((name) => Array.isArray(emit) && emit.includes(name));
}

/** The output folder that the options name, or else the one that a top-level `output-dir` implies. */
export function getOutputFolders(
  config: Configuration,
  root: string,
): { named?: string; implied?: string } {
  const options = getEmitterOptions(config);
  const expand = (path: unknown): string | undefined =>
    typeof path === "string"
      ? resolveConfigPath(dirname(config.path), expandVariables(path, config, root))
      : undefined;
  const usesTopLevelDir =
    config.values["output-dir"] && (getEmitterName(config) ?? options.namespaces);
  return {
    named: expand(options["output-dir"] ?? options["emitter-output-dir"]),
    implied: usesTopLevelDir ? expand("{output-dir}/{emitter-name}") : undefined,
  };
}

/** Returns a warning if plain `tsp compile` would write to another folder, because it does not inherit `output-dir`. */
export function describeOutputDirMismatch(
  config: Configuration,
  root: string,
  folder: string,
): string | undefined {
  if (!config.inheritsOutputDir) return undefined;
  const getFolder = (outputDir: unknown): string | undefined => {
    const values = { ...config.values, "output-dir": outputDir };
    const { named, implied } = getOutputFolders({ ...config, values }, root);
    return named ?? implied;
  };
  const inherited = getFolder(config.values["output-dir"]);
  const plain = getFolder("{cwd}/tsp-output");
  if (inherited !== folder || plain === undefined || plain === folder) return undefined;
  return `This builds into ${toDisplayPath(folder)}, by an output-dir that ${toDisplayPath(config.path)} inherits. Plain tsp compile does not inherit that, and writes to ${toDisplayPath(plain)}. Set output-dir in ${toDisplayPath(config.path)} itself.`;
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
    "emitter-name": getEmitterName(config) ?? LIBRARY_NAME,
  };
  return text.replace(/\{([A-Za-z_.-]+)\}/g, (placeholder, name: string) => {
    const variable = name.replace(/^env\./, "");
    const declared =
      variable === name ? undefined : objectAt(values["environment-variables"], variable);
    const value = declared
      ? (process.env[variable] ?? declared.default)
      : (objectAt(values.parameters, name)?.default ?? getOwn(builtIn, name));
    if (typeof value !== "string" || expanding.includes(name)) return placeholder;
    return expandVariables(value, config, root, [...expanding, name]);
  });
}
