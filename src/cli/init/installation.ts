import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { UserError } from "../../common/errors.js";
import { readIfPresent } from "../../disk/files.js";
import { shownPath } from "../../disk/read.js";
import type { WritePlan } from "../../disk/write/plan.js";
import { LIBRARY_NAME } from "../../library/names.js";
import type { Layout } from "../../project/layout.js";
import { PACKAGE_ROOT } from "../../project/own-package.js";
import {
  checkInstalledCompiler,
  listDependencies,
  planDependencies,
} from "../../workflows/init/dependencies.js";
import type { EditableJson } from "../../workflows/init/editable-json.js";
import { planIgnoring } from "../../workflows/init/ignore-files.js";
import { BUILD_SCRIPT } from "../../workflows/init/manifest.js";
import {
  install,
  installedAt,
  packageManagerOf,
  PLUG_AND_PLAY_REMEDY,
  usesPlugAndPlay,
} from "../../workflows/init/package-manager.js";
import { EXIT, type ExitCode } from "../command.js";
import { fail, note, say, warn } from "../terminal/output.js";
import { writeChanged } from "../write-files.js";

/** Returns whether the dependencies are installed. */
export function writeAndInstall(
  layout: Layout,
  manifest: EditableJson,
  plan: WritePlan,
  shouldInstall: boolean,
): boolean {
  const { root } = layout;
  const main =
    plan.writes.find(({ path }) => path === layout.entry)?.content.toString() ??
    readIfPresent(layout.entry) ??
    "";
  const { wanted: toAdd, tarball, isLinked } = planDependencies(root, manifest, main);
  if (!shouldInstall) listDependencies(manifest, toAdd);
  const writes = [
    ...plan.writes,
    ...(tarball ? [tarball] : []),
    ...planIgnoring(root, manifest.path, tarball?.path),
    { path: manifest.path, content: manifest.content, isUserFile: true },
  ];
  writeChanged({ ...plan, writes }, layout.sources);
  if (tarball) note(`${shownPath(tarball.path)} lets other machines install this copy. Commit it.`);
  if (isLinked)
    note(
      `package.json links to ${PACKAGE_ROOT}. Before you share the project, install a tarball from npm pack instead.`,
    );

  if (toAdd.size === 0 && (installedAt(root, LIBRARY_NAME) || process.versions.pnp)) return true;
  if (shouldInstall) install(root, packageManagerOf(root), toAdd);
  return shouldInstall;
}

/** A process that has failed to import the compiler cannot retry, so `init` continues in a new one. */
export function installAndRunAgain(
  layout: Layout,
  manifest: EditableJson,
  shouldInstall: boolean,
  args: string[],
): ExitCode {
  const { root } = layout;
  const manager = packageManagerOf(root);
  writeAndInstall(layout, manifest, { root, writes: [] }, shouldInstall);
  if (usesPlugAndPlay(root, manager))
    throw new UserError(`${PLUG_AND_PLAY_REMEDY}\nThen run init again.`);
  const packageFolder = installedAt(root, LIBRARY_NAME);
  if (!packageFolder || !installedAt(root, "@typespec/compiler") || process.env.TSP_LEXICON_RERUN) {
    throw new UserError(
      `The rest needs the TypeSpec compiler. Run ${manager} install, and then init again.`,
    );
  }
  const env = { ...process.env, TSP_LEXICON_RERUN: "1" };
  const nodeArgs = [join(packageFolder, "bin", "tsp-lexicon.js"), "init", ...args];
  return spawnSync(process.execPath, nodeArgs, { cwd: root, stdio: "inherit", env }).status === 0
    ? EXIT.fine
    : EXIT.findings;
}

/** Prints the next step, and returns whether the project is ready to build. */
export function announce({ root, entry }: Layout, isInstalled: boolean, state: string): boolean {
  const manager = packageManagerOf(root);
  if (usesPlugAndPlay(root, manager)) {
    fail(`One step is left. ${PLUG_AND_PLAY_REMEDY}`);
    return false;
  }
  const warning = isInstalled && checkInstalledCompiler(root);
  if (warning) warn(warning);
  const installStep = isInstalled ? "" : `${manager} install && `;
  say(`${state} Edit ${shownPath(entry)}, then run: ${installStep}${manager} run ${BUILD_SCRIPT}`);
  return true;
}
