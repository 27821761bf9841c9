import { dirname, join, relative } from "node:path";
import { objectAt } from "../../common/json.js";
import { readIfPresent } from "../../disk/files.js";
import { isOutside } from "../../disk/read.js";
import { firstDifference } from "../../lexicon/difference.js";
import { CONFIG_NAME, LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";
import { emittedAs, emitterOptionsIn, type Configuration } from "../../project/configuration.js";
import type { Layout } from "../../project/layout.js";
import { setInYaml } from "./edit-yaml.js";

const LINT_SETS = [`${LIBRARY_NAME}/recommended`, `${LIBRARY_NAME}/portable`];

export interface Description {
  /** Undefined leaves the option as it is. */
  folder?: string;
  namespaces?: string[];
  handwritten?: string[];
}

/** The configuration that belongs to this project, and not to one above it. */
export function ownConfiguration({ config, root }: Layout): Configuration | undefined {
  return config && !isOutside(relative(root, config.path)) ? config : undefined;
}

/** Returns the path and new text of tspconfig.yaml. The linter is added unless it is already configured. */
export function planConfiguration(layout: Layout, settings: Description): [string, string] {
  const config = ownConfiguration(layout);
  const path = config?.path ?? join(layout.root, CONFIG_NAME);
  const existing = readIfPresent(path)?.trim() ? readIfPresent(path) : undefined;
  const linter = { extends: LINT_SETS };
  let text = existing ?? setInYaml("", ["emit"], [LIBRARY_NAME]);
  if (existing && !config?.values.linter) text = setInYaml(text, ["linter"], linter);
  text = withOptions(text, config, dirname(path), settings);
  return [path, existing ? text : setInYaml(text, ["linter"], linter)];
}

export function withOptions(
  original: string,
  config: Configuration | undefined,
  projectRoot: string,
  { folder, namespaces, handwritten }: Description,
): string {
  const allOptions = config?.values.options;
  const isAliased =
    objectAt(allOptions, TYPELEX_ALIAS) ?? (config && emittedAs(config) === TYPELEX_ALIAS);
  const name = isAliased && !objectAt(allOptions, LIBRARY_NAME) ? TYPELEX_ALIAS : LIBRARY_NAME;
  const current = config ? emitterOptionsIn(config) : {};
  const relativeFolder = folder && (relative(projectRoot, folder).replaceAll("\\", "/") || ".");
  const currentNamespaces = [current.namespaces ?? []].flat().map(String);
  const settings = {
    ...(current["output-dir"]
      ? { "output-dir": relativeFolder }
      : { "emitter-output-dir": relativeFolder && `{project-root}/${relativeFolder}` }),
    // A list keeps its order, so that its comments stay where they are.
    namespaces: namespaces && [
      ...new Set([...currentNamespaces.filter((each) => namespaces.includes(each)), ...namespaces]),
    ],
    handwritten: handwritten?.length || current.handwritten ? handwritten : undefined,
  };
  const changed = Object.entries(settings).filter(
    ([key, value]) => value !== undefined && firstDifference(value, current[key]),
  );
  // An `options` key replaces all the options of an extended file, so the inherited ones are copied first.
  const text =
    allOptions && changed.length > 0 ? setInYaml(original, ["options"], allOptions) : original;
  return changed.reduce(
    (each, [key, value]) => setInYaml(each, ["options", name, key], value),
    text,
  );
}
