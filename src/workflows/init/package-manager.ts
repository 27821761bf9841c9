import type { SpawnSyncReturns, StdioOptions } from "node:child_process";
import { basename, join } from "node:path";
import { UserError } from "../../common/errors.js";
import { readJsonObject } from "../../disk/json-files.js";
import { toShellArgument } from "../../disk/paths.js";
import { spawn } from "../../disk/spawn.js";
import { tryStat } from "../../disk/tracked-fs.js";
import { listFoldersUpToGitRoot } from "../../project/file-layout.js";

export const DEPENDENCY_GROUPS = ["dependencies", "devDependencies"];

const LOCK_FILES = {
  "pnpm-lock.yaml": "pnpm",
  "pnpm-workspace.yaml": "pnpm",
  "yarn.lock": "yarn",
  ".yarnrc.yml": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
};

export function detectPackageManager(root: string): string {
  const parseName = (text: unknown): string | undefined =>
    /^(npm|pnpm|yarn|bun)\b/.exec(typeof text === "string" ? text : "")?.[1];
  for (const folder of listFoldersUpToGitRoot(root)) {
    const manager =
      parseName(readJsonObject(join(folder, "package.json")).packageManager) ??
      Object.entries(LOCK_FILES).find(([file]) => tryStat(join(folder, file)))?.[1];
    if (manager) return manager;
  }
  return parseName(process.env.npm_config_user_agent) ?? "npm";
}

export function runTool(
  tool: string,
  args: string[],
  cwd: string,
  stdio: StdioOptions = "pipe",
): SpawnSyncReturns<string> {
  return spawn.sync(tool, args, { cwd, stdio, encoding: "utf8" });
}

function isYarnClassic(root: string): boolean {
  return runTool("yarn", ["--version"], root).stdout?.startsWith("1.") ?? true;
}

export function usesPlugAndPlay(root: string, manager: string): boolean {
  if (manager !== "yarn" || isYarnClassic(root)) return false;
  return runTool("yarn", ["config", "get", "nodeLinker"], root).stdout?.trim() === "pnp";
}

/** pnpm and Yarn 1 add to the root of a workspace only when told to. */
function getWorkspaceFlags(root: string, manager: string): string[] {
  if (manager === "pnpm") return tryStat(join(root, "pnpm-workspace.yaml")) ? ["-w"] : [];
  const hasWorkspaces = readJsonObject(join(root, "package.json")).workspaces !== undefined;
  return manager === "yarn" && hasWorkspaces && isYarnClassic(root) ? ["-W"] : [];
}

export function installPackages(root: string, manager: string, toAdd: Map<string, string>): void {
  const specs = [...toAdd].map(([name, source]) => `${name}@${source}`);
  const add = [manager === "npm" ? "install" : "add", "-D", ...getWorkspaceFlags(root, manager)];
  const args = specs.length ? [...add, ...specs] : ["install"];
  const { status, error } = runTool(manager, args, root, ["ignore", "inherit", "inherit"]);
  if (status === 0) return;
  const cause = error ? `${manager} could not be started` : `${manager} failed`;
  throw new UserError(
    `The files are in place in ${basename(root)}, but ${cause}. To finish, run: ${manager} ${args.map((arg) => (/^-\w$/.test(arg) ? arg : toShellArgument(arg))).join(" ")}`,
  );
}

/** The folder of a package that the project has installed. */
export function findInstalledPackage(root: string, name: string): string | undefined {
  return listFoldersUpToGitRoot(root)
    .map((folder) => join(folder, "node_modules", name))
    .find(tryStat);
}
