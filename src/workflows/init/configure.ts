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

/** The path and the text of tspconfig.yaml, with the linter added unless one is set up. */
export function planConfiguration(layout: Layout, description: Description): [string, string] {
  const config = ownConfiguration(layout);
  const path = config?.path ?? join(layout.root, CONFIG_NAME);
  const existing = readIfPresent(path)?.trim() ? readIfPresent(path) : undefined;
  const linter = { extends: LINT_SETS };
  let text = existing ?? setInYaml("", ["emit"], [LIBRARY_NAME]);
  if (existing && !config?.values.linter) text = setInYaml(text, ["linter"], linter);
  text = withOptions(text, config, dirname(path), description);
  return [path, existing ? text : setInYaml(text, ["linter"], linter)];
}

export function withOptions(
  original: string,
  config: Configuration | undefined,
  projectRoot: string,
  { folder, namespaces, handwritten }: Description,
): string {
  const all = config?.values.options;
  const isAliased = objectAt(all, TYPELEX_ALIAS) ?? (config && emittedAs(config) === TYPELEX_ALIAS);
  const name = isAliased && !objectAt(all, LIBRARY_NAME) ? TYPELEX_ALIAS : LIBRARY_NAME;
  const current = config ? emitterOptionsIn(config) : {};
  const shown = folder && (relative(projectRoot, folder).replaceAll("\\", "/") || ".");
  const listed = [current.namespaces ?? []].flat().map(String);
  const settings = {
    ...(current["output-dir"]
      ? { "output-dir": shown }
      : { "emitter-output-dir": shown && `{project-root}/${shown}` }),
    // A list keeps its order, so that its comments stay where they are.
    namespaces: namespaces && [
      ...new Set([...listed.filter((each) => namespaces.includes(each)), ...namespaces]),
    ],
    handwritten: handwritten?.length || current.handwritten ? handwritten : undefined,
  };
  const changed = Object.entries(settings).filter(
    ([key, value]) => value !== undefined && firstDifference(value, current[key]),
  );
  // Options of its own hide all those of the file that it extends, so they are copied first.
  const text = all && changed.length > 0 ? setInYaml(original, ["options"], all) : original;
  return changed.reduce(
    (each, [key, value]) => setInYaml(each, ["options", name, key], value),
    text,
  );
}
