import { MANIFEST } from "@typespec/compiler";
import { spawnSync } from "node:child_process";
import { basename, dirname, join, resolve, sep } from "node:path";
import { readIfPresent, statOf } from "../../disk/read.js";
import { Failure } from "../../failure.js";
import { isObject } from "../../lexicon/json.js";
import { PACKAGE_ROOT } from "../own-package.js";
import type { EditableJson } from "./editable-json.js";

const LOCK_FILES = {
  "pnpm-lock.yaml": "pnpm",
  "pnpm-workspace.yaml": "pnpm",
  "yarn.lock": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
};
const GROUPS = ["dependencies", "devDependencies"];

export function foldersUp(folder: string): string[] {
  const isTop = dirname(folder) === folder || statOf(join(folder, ".git"));
  return isTop ? [folder] : [folder, ...foldersUp(dirname(folder))];
}

function readJson(path: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(readIfPresent(path) ?? "");
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}

export function packageManagerOf(root: string): string {
  const named = (text: unknown): string | undefined =>
    /^(npm|pnpm|yarn|bun)\b/.exec(typeof text === "string" ? text : "")?.[1];
  for (const folder of foldersUp(root)) {
    const manager =
      named(readJson(join(folder, "package.json")).packageManager) ??
      Object.entries(LOCK_FILES).find(([file]) => statOf(join(folder, file)))?.[1];
    if (manager) return manager;
  }
  return named(process.env.npm_config_user_agent) ?? "npm";
}

/** What installs this same copy: the tarball, git URL or version that it came from, or its folder. */
export function ownSource(): string {
  const marker = `${sep}node_modules${sep}`;
  const installer = PACKAGE_ROOT.split(marker)[0] ?? "";
  const name = PACKAGE_ROOT.split(marker).at(-1)?.replaceAll(sep, "/") ?? "";
  const spec = PACKAGE_ROOT.includes(marker) ? recordedSpec(installer, name) : undefined;
  if (spec === undefined) return `file:${PACKAGE_ROOT}`;
  const local = /^(?:file:|link:|(?=[./]))(.*)$/.exec(spec)?.[1];
  return local === undefined
    ? spec.replace(/^npm:[^@]+@/, "")
    : `file:${resolve(installer, local)}`;
}

/** From the installer's package.json or, after `--no-save`, from npm's own record. */
function recordedSpec(installer: string, name: string): string | undefined {
  const manifest = readJson(join(installer, "package.json"));
  const { packages } = readJson(join(installer, "node_modules", ".package-lock.json"));
  const at = (node: unknown, key: string): unknown => (isObject(node) ? node[key] : undefined);
  const recorded = at(at(packages, `node_modules/${name}`), "resolved");
  const specs = [...GROUPS.map((group) => at(manifest[group], name)), recorded];
  return specs.find((each) => typeof each === "string");
}

/** The compiler that runs now is known to work here. Those after 1.11 do not run on Node 20. */
export function compilerRange(source: string): string {
  // A linked folder keeps using the compiler beside it, so the project's must be that same one.
  const isLinked = source === `file:${PACKAGE_ROOT}`;
  if (isLinked) return MANIFEST.version;
  return `${parseInt(process.versions.node) < 22 ? "~" : "^"}${MANIFEST.version}`;
}

export function listedVersion(manifest: EditableJson, name: string): string | undefined {
  return GROUPS.map((group) => manifest.get(group, name)).find((each) => typeof each === "string");
}

export function isInstalled(root: string, name: string): boolean {
  return foldersUp(root).some((folder) => statOf(join(folder, "node_modules", name)));
}

export function install(root: string, manager: string, wanted: Map<string, string>): void {
  const specs = [...wanted].map(([name, source]) => `${name}@${source}`);
  const isWorkspaceRoot = manager === "pnpm" && statOf(join(root, "pnpm-workspace.yaml"));
  const add = [
    manager === "npm" ? "install" : "add",
    "-D",
    ...(isWorkspaceRoot ? ["-w"] : []),
    ...specs,
  ];
  const args = specs.length ? add : ["install"];
  // On Windows a package manager is a script, which only a shell can start.
  const { status, error } =
    process.platform === "win32"
      ? spawnSync([manager, ...args.map((arg) => `"${arg}"`)].join(" "), {
          ...quietInput(root),
          shell: true,
        })
      : spawnSync(manager, args, quietInput(root));
  if (status === 0) return;
  const cause = error ? `${manager} could not be started` : `${manager} failed`;
  throw new Failure(
    `The files are in place in ${basename(root)}, but ${cause}. To finish, run: ${manager} ${args.join(" ")}`,
  );
}

function quietInput(cwd: string): { cwd: string; stdio: ["ignore", "inherit", "inherit"] } {
  return { cwd, stdio: ["ignore", "inherit", "inherit"] };
}
