import { dirname, resolve } from "node:path";
import { parseDocument } from "yaml";
import { isObject, objectAt, own } from "../common/json.js";
import { readIfPresent } from "../disk/files.js";
import { shownPath } from "../disk/read.js";
import { CONFIG_NAME, LIBRARY_NAME, TYPELEX_ALIAS } from "../library/names.js";

/** A tspconfig.yaml, with what it extends. It is read here, since most commands need no compiler. */
export interface Configuration {
  path: string;
  values: Record<string, unknown>;
  /** Itself, and the files that it extends. */
  files: string[];
  /** Why it cannot be read, with the place. */
  fault?: string;
}

export function readConfiguration(path: string, children: string[] = []): Configuration {
  const failed = (fault: string): Configuration => ({ path, values: {}, files: [path], fault });
  const text = readIfPresent(path);
  if (text === undefined)
    return failed(`${shownPath(path)} does not exist. Fix "extends" in ${CONFIG_NAME}.`);
  if (children.includes(path)) return failed(`${shownPath(path)} extends itself. Fix "extends".`);

  const document = parseDocument(text, { logLevel: "silent", uniqueKeys: true });
  const [error] = document.errors;
  const content: unknown = error ? undefined : (document.toJS() ?? {});
  if (!isObject(content)) {
    return failed(
      `${shownPath(path)}:${error?.linePos?.[0].line ?? 1}: This is not a valid YAML mapping. Fix it there.`,
    );
  }
  if (typeof content.extends !== "string") return { path, values: content, files: [path] };
  // As in the compiler, a key replaces that of the parent whole.
  const parent = readConfiguration(resolve(dirname(path), content.extends), [...children, path]);
  return {
    ...parent,
    path,
    values: { ...parent.values, ...content },
    files: [path, ...parent.files],
  };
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
