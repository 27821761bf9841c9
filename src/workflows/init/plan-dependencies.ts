import { join } from "node:path";
import { readJsonObject } from "../../disk/json-files.js";
import { listFoldersUpToRoot, tryStat } from "../../disk/tracked-fs.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/library-names.js";
import { PACKAGE_ROOT } from "../../project/package-info.js";
import type { EditableJson } from "./editable-json.js";
import { DEPENDENCY_GROUPS, runTool } from "./package-manager.js";
import { getSelfInstallSpec, type InstallSpec } from "./self-install-spec.js";

const COMPILER = "@typespec/compiler";
const LAST_FOR_NODE_20 = "~1.11.0";

export interface DependencyPlan extends Omit<InstallSpec, "spec"> {
  /** The version spec of each package to add, by name. */
  toAdd: Map<string, string>;
}

/** @param main The text of main.tsp, which may import this library under typelex's name. */
export function planDependencies(
  root: string,
  manifest: EditableJson,
  main: string,
): DependencyPlan {
  const currentSpec = getListedVersion(manifest, LIBRARY_NAME);
  const { spec, ...source }: InstallSpec = currentSpec
    ? { spec: currentSpec }
    : getSelfInstallSpec(root);
  const toAdd = new Map<string, string>();
  if (!currentSpec) toAdd.set(LIBRARY_NAME, spec);
  if (!getListedVersion(manifest, COMPILER))
    toAdd.set(COMPILER, chooseCompilerRange(root, source.isLinked));

  // A plain version under typelex's name is typelex itself, which this package replaces.
  const isAliased = getListedVersion(manifest, TYPELEX_ALIAS)?.includes(":") ?? false;
  if (main.includes(`"${TYPELEX_ALIAS}"`) && !isAliased) {
    toAdd.set(TYPELEX_ALIAS, /[:/]|\.tgz$/.test(spec) ? spec : `npm:${LIBRARY_NAME}@${spec}`);
  }
  return { ...source, toAdd };
}

export function addDependencies(manifest: EditableJson, toAdd: Map<string, string>): void {
  for (const [name, spec] of toAdd) {
    manifest.set(
      [manifest.get("dependencies", name) ? "dependencies" : "devDependencies", name],
      spec,
    );
  }
}

function getListedVersion(manifest: EditableJson, name: string): string | undefined {
  return DEPENDENCY_GROUPS.map((group) => manifest.get(group, name)).find(
    (each) => typeof each === "string",
  );
}

function findCompilerVersion(folder: string): string | undefined {
  const path = listFoldersUpToRoot(folder)
    .map((each) => join(each, "node_modules", COMPILER, "package.json"))
    .find(tryStat);
  const version = path && readJsonObject(path).version;
  return typeof version === "string" ? version : undefined;
}

/** Bun claims to be a recent Node, but the project's scripts run on the one on the path. */
function isNode20(root: string): boolean {
  const version = process.versions.bun
    ? runTool("node", ["-p", "process.versions.node"], root).stdout
    : process.versions.node;
  return parseInt(version ?? "") < 22;
}

/** pnpm and bun give this package the newest compiler, whose `tsp` may not run on this Node. */
function chooseCompilerRange(root: string, isLinked = false): string {
  const ownCompiler = findCompilerVersion(PACKAGE_ROOT);
  // A linked folder keeps using the compiler beside it, so the project's must be that same one.
  if (isLinked && ownCompiler) return ownCompiler;
  return isNode20(root) ? LAST_FOR_NODE_20 : `^${ownCompiler ?? "1.11.0"}`;
}

/** Returns a warning if the project's installed compiler does not run on this version of Node. */
export function checkInstalledCompiler(root: string): string | undefined {
  const version = findCompilerVersion(root);
  if (!version || Number(version.split(".")[1]) <= 11 || !isNode20(root)) return undefined;
  return `${COMPILER} ${version} needs Node 22, so its tsp command and your editor may crash here. Upgrade Node, or use ${LAST_FOR_NODE_20}.`;
}
