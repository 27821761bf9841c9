import { dirname, resolve } from "node:path";
import { isObject, objectAt, own } from "../common/json.js";
import { shownPath } from "../disk/read.js";
import { CONFIG_NAME, LIBRARY_NAME, TYPELEX_ALIAS } from "../library/names.js";
import { readYaml } from "./yaml-file.js";

/** A tspconfig.yaml, with what it extends. It is read here, since most commands need no compiler. */
export interface Configuration {
  path: string;
  values: Record<string, unknown>;
  /** Itself, and the files that it extends. */
  files: string[];
  /** Why it cannot be read, with the place. */
  fault?: string;
  /** Its top-level `output-dir` is that of a file that it extends. The compiler does not inherit that one key. */
  inheritsOutputDir?: boolean;
}

export function readConfiguration(path: string, children: string[] = []): Configuration {
  const failed = (fault: string): Configuration => ({ path, values: {}, files: [path], fault });
  if (children.includes(path)) return failed(`${shownPath(path)} extends itself. Fix "extends".`);
  const read = readYaml(path, `Fix "extends" in ${CONFIG_NAME}.`);
  if (typeof read === "string") return failed(read);
  const content: Record<string, unknown> = isObject(read.linter)
    ? { ...read, linter: withRuleFilesFrom(dirname(path), read.linter) }
    : read;
  if (typeof content.extends !== "string") return { path, values: content, files: [path] };
  // As in the compiler, a key replaces that of the parent whole.
  const parent = readConfiguration(resolve(dirname(path), content.extends), [...children, path]);
  return {
    ...parent,
    path,
    values: { ...parent.values, ...content },
    files: [path, ...parent.files],
    inheritsOutputDir: !content["output-dir"] && !!parent.values["output-dir"],
  };
}

export const RULE_FILE = "file:";

/** A rule set with the files that it extends in full, since each is relative to the file that names it. */
export function withRuleFilesFrom(
  folder: string,
  ruleSet: Record<string, unknown>,
): Record<string, unknown> {
  const inFull = (entry: unknown): unknown =>
    typeof entry === "string" && entry.startsWith(RULE_FILE)
      ? RULE_FILE + resolve(folder, entry.slice(RULE_FILE.length))
      : entry;
  return Array.isArray(ruleSet.extends)
    ? { ...ruleSet, extends: ruleSet.extends.map(inFull) }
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
  const isOurs = config.values["output-dir"] && (emittedAs(config) ?? options.namespaces);
  return {
    named: expand(options["output-dir"] ?? options["emitter-output-dir"]),
    implied: isOurs ? expand("{output-dir}/{emitter-name}") : undefined,
  };
}

/** Says so, if plain `tsp compile` would write elsewhere than this folder for want of an inherited `output-dir`. */
export function whyOutputDiffers(
  config: Configuration,
  root: string,
  folder: string,
): string | undefined {
  if (!config.inheritsOutputDir) return undefined;
  const [ours, theirs] = [config.values["output-dir"], "{cwd}/tsp-output"].map((value) => {
    const { named, implied } = outputFoldersIn(
      { ...config, values: { ...config.values, "output-dir": value } },
      root,
    );
    return named ?? implied;
  });
  if (ours !== folder || theirs === undefined || theirs === folder) return undefined;
  return `This builds into ${shownPath(folder)}, by an output-dir that ${shownPath(config.path)} inherits. Plain tsp compile does not inherit that, and writes to ${shownPath(theirs)}. Set output-dir in ${shownPath(config.path)} itself.`;
}

/** The compiler's variables. `{cwd}` is the project's root, so that every sub-folder gives the same. */
export function expandVariables(
  text: string,
  config: Configuration,
  root: string,
  within: string[] = [],
): string {
  const { values } = config;
  const builtIn: Record<string, unknown> = {
    "project-root": dirname(config.path),
    cwd: root,
    "output-dir": values["output-dir"] ?? "{cwd}/tsp-output",
    "emitter-name": emittedAs(config) ?? LIBRARY_NAME,
  };
  return text.replace(/\{([A-Za-z_.-]+)\}/g, (written, name: string) => {
    const variable = name.replace(/^env\./, "");
    const declared =
      variable === name ? undefined : objectAt(values["environment-variables"], variable);
    const value = declared
      ? (process.env[variable] ?? declared.default)
      : (objectAt(values.parameters, name)?.default ?? own(builtIn, name));
    if (typeof value !== "string" || within.includes(name)) return written;
    return expandVariables(value, config, root, [...within, name]);
  });
}
