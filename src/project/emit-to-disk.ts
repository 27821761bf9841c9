import { emitFile, normalizePath, NoTarget, type Program } from "@typespec/compiler";
import { basename, dirname, join, resolve } from "node:path";
import { Failure } from "../common/failure.js";
import { causeOf } from "../disk/errors.js";
import { statOf } from "../disk/files.js";
import { passGate } from "../disk/gate/index.js";
import { shownPath } from "../disk/read.js";
import { Patterns } from "../lexicon/patterns.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { $lib } from "../library/lib.js";
import { CONFIG_NAME } from "../library/names.js";
import type { EmitterOptions } from "../library/options.js";
import { saveLastBuild } from "./compile/last-build.js";
import { gateWritesOf, planOutput, reviewOutput } from "./compile/output-folder.js";
import { Inventory } from "./inventory/inventory.js";
import type { Project } from "./project.js";

/** How plain `tsp compile` writes: with the inventory and the gate of the `compile` command. */
export async function emitToDisk(
  program: Program,
  documents: LexiconDocument[],
  folder: string,
  options: EmitterOptions,
): Promise<void> {
  const claimed = options.namespaces?.length ? new Patterns(options.namespaces) : undefined;
  const project: Project = { root: rootOf(program), folder: resolve(folder), claimed, options };
  try {
    const inventory = new Inventory(project, new Set(documents.map(({ id }) => id)));
    const output = planOutput(inventory, documents);
    for (const { path, message } of output.notices.filter(
      ({ code }) => code === "overwrites-vendored",
    )) {
      const format = { message: `${shownPath(path)}: ${message}` };
      $lib.reportDiagnostic(program, { code: "overwrites-vendored", format, target: NoTarget });
    }
    if (program.hasError()) return;

    const record = await reviewOutput(inventory, output, program, documents);
    // Logged and not reported, since a diagnostic would fail a build under --warn-as-error.
    const tell = (message: string): void => program.host.logSink.log({ level: "warning", message });
    passGate({ root: project.root, writes: gateWritesOf(output), upToDate: output.upToDate }, tell);
    saveLastBuild(project, record);
    await listAsEmitted(
      program,
      output.writes.map(({ path }) => path),
    );
  } catch (error) {
    const message =
      error instanceof Failure
        ? error.message
        : `Could not use ${shownPath(folder)}: ${causeOf(error)}.`;
    $lib.reportDiagnostic(program, { code: "write-failed", format: { message }, target: NoTarget });
  }
}

/** With no configuration, the compiler takes the folder of the sources for the root. */
function rootOf({ projectRoot }: Program): string {
  const root = resolve(projectRoot);
  return basename(root) === "typelex" && !statOf(join(root, CONFIG_NAME)) ? dirname(root) : root;
}

/** `--list-files` knows only what went through `emitFile`. */
async function listAsEmitted(program: Program, paths: string[]): Promise<void> {
  const { host } = program;
  program.host = { ...host, mkdirp: async () => undefined, writeFile: async () => {} };
  try {
    // eslint-disable-next-line no-restricted-syntax -- This host writes nothing.
    for (const path of paths) await emitFile(program, { path: normalizePath(path), content: "" });
  } finally {
    program.host = host;
  }
}
