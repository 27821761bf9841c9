import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { UserError } from "../../common/errors.js";
import { toDisplayPath } from "../../disk/paths.js";
import { readIfPresent } from "../../disk/tracked-fs.js";
import type { WritePlan } from "../../disk/write/write-plan.js";
import { LIBRARY_NAME } from "../../library/library-names.js";
import type { ProjectLayout } from "../../project/file-layout.js";
import { PACKAGE_ROOT } from "../../project/package-info.js";
import { PLUG_AND_PLAY_HINT } from "../../project/plug-and-play-hint.js";
import type { EditableJson } from "../../workflows/init/editable-json.js";
import { BUILD_SCRIPT } from "../../workflows/init/package-and-editor-setup.js";
import {
  detectPackageManager,
  findInstalledPackage,
  installPackages,
  usesPlugAndPlay,
} from "../../workflows/init/package-manager.js";
import {
  addDependencies,
  checkInstalledCompiler,
  planDependencies,
} from "../../workflows/init/plan-dependencies.js";
import { planGitignore } from "../../workflows/init/plan-gitignore.js";
import { EXIT, type ExitCode } from "../command.js";
import { print, printError, printNote, printWarning } from "../terminal/output.js";
import { writeChangedFiles } from "../write-changed-files.js";

/** Returns whether the dependencies are installed. */
export function writeAndInstall(
  layout: ProjectLayout,
  manifest: EditableJson,
  plan: WritePlan,
  shouldInstall: boolean,
): boolean {
  const { root } = layout;
  const main =
    plan.writes.find(({ path }) => path === layout.entry)?.content.toString() ??
    readIfPresent(layout.entry) ??
    "";
  const { toAdd, tarball, isLinked } = planDependencies(root, manifest, main);
  if (!shouldInstall) addDependencies(manifest, toAdd);
  const writes = [
    ...plan.writes,
    ...(tarball ? [tarball] : []),
    ...planGitignore(root, manifest.path, tarball?.path),
    { path: manifest.path, content: manifest.content, isUserFile: true },
  ];
  writeChangedFiles({ ...plan, writes }, layout.sources);
  if (tarball)
    printNote(`${toDisplayPath(tarball.path)} lets other machines install this copy. Commit it.`);
  if (isLinked)
    printNote(
      `package.json links to ${PACKAGE_ROOT}. Before you share the project, install a tarball from npm pack instead.`,
    );

  if (toAdd.size === 0 && (findInstalledPackage(root, LIBRARY_NAME) || process.versions.pnp))
    return true;
  if (shouldInstall) installPackages(root, detectPackageManager(root), toAdd);
  return shouldInstall;
}

/** A process that has failed to import the compiler cannot retry, so `init` continues in a new one. */
export function installAndRunAgain(
  layout: ProjectLayout,
  manifest: EditableJson,
  shouldInstall: boolean,
  args: string[],
): ExitCode {
  const { root } = layout;
  const manager = detectPackageManager(root);
  writeAndInstall(layout, manifest, { root, writes: [] }, shouldInstall);
  if (usesPlugAndPlay(root, manager))
    throw new UserError(`${PLUG_AND_PLAY_HINT}\nThen run init again.`);
  const packageFolder = findInstalledPackage(root, LIBRARY_NAME);
  if (
    !packageFolder ||
    !findInstalledPackage(root, "@typespec/compiler") ||
    process.env.TSP_LEXICON_RERUN
  ) {
    throw new UserError(
      `The rest needs the TypeSpec compiler. Run ${manager} install, and then init again.`,
    );
  }
  const env = { ...process.env, TSP_LEXICON_RERUN: "1" };
  const nodeArgs = [join(packageFolder, "bin", "tsp-lexicon.js"), "init", ...args];
  return spawnSync(process.execPath, nodeArgs, { cwd: root, stdio: "inherit", env }).status === 0
    ? EXIT.success
    : EXIT.error;
}

/** Prints the next step, and returns whether the project is ready to build. */
export function printNextStep(
  { root, entry }: ProjectLayout,
  isInstalled: boolean,
  state: string,
): boolean {
  const manager = detectPackageManager(root);
  if (usesPlugAndPlay(root, manager)) {
    printError(`One step is left. ${PLUG_AND_PLAY_HINT}`);
    return false;
  }
  const warning = isInstalled && checkInstalledCompiler(root);
  if (warning) printWarning(warning);
  const installStep = isInstalled ? "" : `${manager} install, and then: `;
  print(
    `${state} Edit ${toDisplayPath(entry)}, then run: ${installStep}${manager} run ${BUILD_SCRIPT}`,
  );
  return true;
}
