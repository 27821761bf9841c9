import { join } from "node:path";
import { foldersUp, statOf } from "../../disk/files.js";
import { readJsonObject } from "../../disk/read.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";
import { PACKAGE_ROOT } from "../../project/own-package.js";
import { ownSource, type OwnSource } from "../import/own-source.js";
import type { EditableJson } from "./editable-json.js";
import { DEPENDENCY_GROUPS, runTool } from "./package-manager.js";

const COMPILER = "@typespec/compiler";
const LAST_FOR_NODE_20 = "~1.11.0";

export interface Dependencies extends Omit<OwnSource, "spec"> {
  /** What to add, by name. */
  wanted: Map<string, string>;
}

/** @param main The text of main.tsp, which may import this library under typelex's name. */
export function planDependencies(root: string, manifest: EditableJson, main: string): Dependencies {
  const listed = listedVersion(manifest, LIBRARY_NAME);
  const { spec, ...source }: OwnSource = listed ? { spec: listed } : ownSource(root);
  const wanted = new Map<string, string>();
  if (!listed) wanted.set(LIBRARY_NAME, spec);
  if (!listedVersion(manifest, COMPILER))
    wanted.set(COMPILER, compilerRange(root, source.isLinked));

  // A plain version under typelex's name is typelex itself, which this takes the place of.
  const isAliased = listedVersion(manifest, TYPELEX_ALIAS)?.includes(":") ?? false;
  if (main.includes(`"${TYPELEX_ALIAS}"`) && !isAliased) {
    wanted.set(TYPELEX_ALIAS, /[:/]|\.tgz$/.test(spec) ? spec : `npm:${LIBRARY_NAME}@${spec}`);
  }
  return { ...source, wanted };
}

export function listDependencies(manifest: EditableJson, wanted: Map<string, string>): void {
  for (const [name, source] of wanted) {
    manifest.set(
      [manifest.get("dependencies", name) ? "dependencies" : "devDependencies", name],
      source,
    );
  }
}

function listedVersion(manifest: EditableJson, name: string): string | undefined {
  return DEPENDENCY_GROUPS.map((group) => manifest.get(group, name)).find(
    (each) => typeof each === "string",
  );
}

function compilerVersionAt(folder: string): string | undefined {
  const path = foldersUp(folder)
    .map((each) => join(each, "node_modules", COMPILER, "package.json"))
    .find(statOf);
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
function compilerRange(root: string, isLinked = false): string {
  const beside = compilerVersionAt(PACKAGE_ROOT);
  // A linked folder keeps using the compiler beside it, so the project's must be that same one.
  if (isLinked && beside) return beside;
  return isNode20(root) ? LAST_FOR_NODE_20 : `^${beside ?? "1.11.0"}`;
}

/** A warning, if the compiler that the project chose itself does not run here. */
export function checkInstalledCompiler(root: string): string | undefined {
  const version = compilerVersionAt(root);
  if (!version || Number(version.split(".")[1]) <= 11 || !isNode20(root)) return undefined;
  return `${COMPILER} ${version} needs Node 22, so its tsp command and your editor may crash here. Upgrade Node, or use ${LAST_FOR_NODE_20}.`;
}
