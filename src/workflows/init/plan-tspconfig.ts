import { dirname, join, relative } from "node:path";
import { objectAt } from "../../common/json.js";
import { isOutside } from "../../disk/paths.js";
import { readIfPresent } from "../../disk/tracked-fs.js";
import { findFirstDifference } from "../../lexicon/json-diff.js";
import { CONFIG_NAME, LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/library-names.js";
import type { ProjectLayout } from "../../project/file-layout.js";
import { getEmitterName, getEmitterOptions, type Configuration } from "../../project/tspconfig.js";
import { setInYaml } from "./edit-yaml.js";

const LINT_SETS = [`${LIBRARY_NAME}/recommended`, `${LIBRARY_NAME}/portable`];

export interface ProjectSettings {
  /** Undefined leaves the option as it is. */
  folder?: string;
  namespaces?: string[];
  handwritten?: string[];
}

/** The configuration that belongs to this project, and not to one above it. */
export function getOwnConfiguration({ config, root }: ProjectLayout): Configuration | undefined {
  return config && !isOutside(relative(root, config.path)) ? config : undefined;
}

/** Returns the path and new text of tspconfig.yaml. The linter is added unless it is already configured. */
export function planConfiguration(
  layout: ProjectLayout,
  settings: ProjectSettings,
): [string, string] {
  const config = getOwnConfiguration(layout);
  const path = config?.path ?? join(layout.root, CONFIG_NAME);
  const existing = readIfPresent(path)?.trim() ? readIfPresent(path) : undefined;
  const linter = { extends: LINT_SETS };
  let text = existing ?? setInYaml("", ["emit"], [LIBRARY_NAME]);
  if (existing && !config?.values.linter) text = setInYaml(text, ["linter"], linter);
  text = setEmitterOptions(text, config, dirname(path), settings);
  return [path, existing ? text : setInYaml(text, ["linter"], linter)];
}

export function setEmitterOptions(
  original: string,
  config: Configuration | undefined,
  projectRoot: string,
  { folder, namespaces, handwritten }: ProjectSettings,
): string {
  const allOptions = config?.values.options;
  const isAliased =
    objectAt(allOptions, TYPELEX_ALIAS) ?? (config && getEmitterName(config) === TYPELEX_ALIAS);
  const name = isAliased && !objectAt(allOptions, LIBRARY_NAME) ? TYPELEX_ALIAS : LIBRARY_NAME;
  const current = config ? getEmitterOptions(config) : {};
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
    ([key, value]) => value !== undefined && findFirstDifference(value, current[key]),
  );
  // An `options` key replaces all the options of an extended file, so the inherited ones are copied first.
  const text =
    allOptions && changed.length > 0 ? setInYaml(original, ["options"], allOptions) : original;
  return changed.reduce(
    (each, [key, value]) => setInYaml(each, ["options", name, key], value),
    text,
  );
}
