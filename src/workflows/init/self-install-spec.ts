import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { UserError } from "../../common/errors.js";
import { objectAt } from "../../common/json.js";
import { readJsonObject } from "../../disk/json-files.js";
import { isOutside } from "../../disk/paths.js";
import { tryStat } from "../../disk/tracked-fs.js";
import { TempFolder } from "../../disk/write/temp-folder.js";
import { LIBRARY_NAME } from "../../library/library-names.js";
import { listFoldersUpToGitRoot } from "../../project/file-layout.js";
import { PACKAGE_ROOT, readPackageVersion } from "../../project/package-info.js";
import { DEPENDENCY_GROUPS, findInstalledPackage, runTool } from "./package-manager.js";

/** A dependency spec that installs this same copy of the package on every machine that has the project. */
export interface InstallSpec {
  spec: string;
  /** A tarball that the spec refers to, which must be written into the project. */
  tarball?: { path: string; content: Uint8Array };
  /** The spec is a folder that only this machine has, since the user ran the command from it. */
  isLinked?: boolean;
}

export function getSelfInstallSpec(root: string): InstallSpec {
  const recorded = findRecordedSpec();
  if (recorded && !isAbsolute(recorded)) return { spec: recorded };
  const folders = listFoldersUpToGitRoot(root);
  const gitRoot = folders.find((folder) => tryStat(join(folder, ".git"))) ?? root;
  const isInProject =
    recorded && !isOutside(relative(gitRoot, recorded)) && !recorded.includes("node_modules");
  if (isInProject) return { spec: toFileSpec(root, recorded) };
  if (isRunFromClone(root)) return { spec: `file:${PACKAGE_ROOT}`, isLinked: true };

  // The folder is not vendor/, because Go reserves that name and git often ignores it.
  const path = join(root, "typespec-packages", `${LIBRARY_NAME}-${readPackageVersion()}.tgz`);
  const content = recorded && tryStat(recorded)?.isFile() ? readFileSync(recorded) : packOwnCopy();
  return { spec: toFileSpec(root, path), tarball: { path, content } };
}

function toFileSpec(root: string, path: string): string {
  return `file:${relative(root, path)
    .replaceAll(sep, "/")
    .replace(/^(?!\.\.\/)/, "./")}`;
}

/** A global install of a folder also links to the clone, but is started through another path. */
function isRunFromClone(root: string): boolean {
  if (PACKAGE_ROOT.split(sep).includes("node_modules")) return false;
  const installed = findInstalledPackage(root, LIBRARY_NAME);
  const isStartedThere = resolve(process.argv[1] ?? "").startsWith(PACKAGE_ROOT + sep);
  return isStartedThere || (installed !== undefined && realpathSync(installed) === PACKAGE_ROOT);
}

/** The version, the URL or the absolute path that this copy was installed from, if that was noted. */
function findRecordedSpec(): string | undefined {
  const [installer = "", ...inside] = PACKAGE_ROOT.split(`${sep}node_modules${sep}`);
  const name = inside.at(-1)?.replaceAll(sep, "/");
  if (name === undefined) return undefined;
  const manifest = readJsonObject(join(installer, "package.json"));
  // After --no-save, only npm's own record has it.
  const { packages } = readJsonObject(join(installer, "node_modules", ".package-lock.json"));
  const spec = [
    ...DEPENDENCY_GROUPS.map((group) => objectAt(manifest, group)?.[name]),
    objectAt(packages, `node_modules/${name}`)?.resolved,
  ].find((each) => typeof each === "string");
  if (spec === undefined) return undefined;
  const isLocal = /^(file:|link:|[./]|[^:]*\.tgz$)/.test(spec) || isAbsolute(spec);
  return isLocal
    ? resolve(installer, spec.replace(/^(file|link):/, ""))
    : spec.replace(/^npm:[^@]+@/, "");
}

function packOwnCopy(): Uint8Array {
  const scratch = new TempFolder();
  const folder = scratch.path;
  try {
    // A copy is packed, since the original may be inside an archive or have a build script.
    for (const name of ["package.json", "README.md", "LICENSE", "bin", "dist", "lib"]) {
      copyTree(name, scratch);
    }
    const { status } = runTool("npm", ["pack", "--silent", "--ignore-scripts"], folder);
    if (status === 0)
      return readFileSync(join(folder, `${LIBRARY_NAME}-${readPackageVersion()}.tgz`));
    throw new UserError(
      `This copy is installed where other machines cannot get it, and npm could not pack it. Add ${LIBRARY_NAME} to the project's devDependencies, and run init again.`,
    );
  } finally {
    scratch.remove();
  }
}

/** `cpSync` is not used, because it cannot read Yarn's archives. */
function copyTree(name: string, scratch: TempFolder): void {
  const path = join(PACKAGE_ROOT, name);
  const stats = tryStat(path);
  if (stats?.isFile()) scratch.write(name, readFileSync(path));
  for (const child of stats?.isDirectory() ? readdirSync(path) : [])
    copyTree(join(name, child), scratch);
}
