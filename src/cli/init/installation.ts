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
  mayInstall: boolean,
): boolean {
  const { root } = layout;
  const main =
    plan.writes.find(({ path }) => path === layout.entry)?.content.toString() ??
    readIfPresent(layout.entry) ??
    "";
  const { wanted, tarball, isLinked } = planDependencies(root, manifest, main);
  if (!mayInstall) listDependencies(manifest, wanted);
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

  if (wanted.size === 0 && (installedAt(root, LIBRARY_NAME) || process.versions.pnp)) return true;
  if (mayInstall) install(root, packageManagerOf(root), wanted);
  return mayInstall;
}

/** A process that has failed to load the compiler cannot try again, so another one goes on. */
export function installAndRunAgain(
  layout: Layout,
  manifest: EditableJson,
  mayInstall: boolean,
  args: string[],
): ExitCode {
  const { root } = layout;
  const manager = packageManagerOf(root);
  writeAndInstall(layout, manifest, { root, writes: [] }, mayInstall);
  if (usesPlugAndPlay(root, manager))
    throw new UserError(`${PLUG_AND_PLAY_REMEDY}\nThen run init again.`);
  const installed = installedAt(root, LIBRARY_NAME);
  if (!installed || !installedAt(root, "@typespec/compiler") || process.env.TSP_LEXICON_RERUN) {
    throw new UserError(
      `The rest needs the TypeSpec compiler. Run ${manager} install, and then init again.`,
    );
  }
  const env = { ...process.env, TSP_LEXICON_RERUN: "1" };
  const call = [join(installed, "bin", "tsp-lexicon.js"), "init", ...args];
  return spawnSync(process.execPath, call, { cwd: root, stdio: "inherit", env }).status === 0
    ? EXIT.fine
    : EXIT.findings;
}

/** Says what to do next, and returns whether that is to build. */
export function announce({ root, entry }: Layout, isInstalled: boolean, state: string): boolean {
  const manager = packageManagerOf(root);
  if (usesPlugAndPlay(root, manager)) {
    fail(`One step is left. ${PLUG_AND_PLAY_REMEDY}`);
    return false;
  }
  const warning = isInstalled && checkInstalledCompiler(root);
  if (warning) warn(warning);
  const first = isInstalled ? "" : `${manager} install && `;
  say(`${state} Edit ${shownPath(entry)}, then run: ${first}${manager} run ${BUILD_SCRIPT}`);
  return true;
}
