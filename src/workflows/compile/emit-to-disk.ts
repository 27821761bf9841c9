import { emitFile, NodeHost, normalizePath, NoTarget, type Program } from "@typespec/compiler";
import { basename, dirname, join, resolve } from "node:path";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";
import { toDisplayPath } from "../../disk/paths.js";
import { tryStat } from "../../disk/tracked-fs.js";
import { applyWritePlan, withBackups } from "../../disk/write/index.js";
import {
  planHostWrites,
  writeThroughHost,
} from "../../emitter/output/write-through-compiler-host.js";
import { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { EmitterOptions } from "../../library/emitter-options.js";
import { $lib } from "../../library/lib.js";
import { CONFIG_NAME } from "../../library/library-names.js";
import { Inventory } from "../../project/inventory/inventory.js";
import { saveLastBuild } from "../../project/last-build-record.js";
import type { Project } from "../../project/project.js";
import {
  markEditsAndRecordBuild,
  planOutput,
  toFileWrites,
  type OutputPlan,
} from "./output/plan-json-writes.js";

/** Writes the output of plain `tsp compile`, with the same ownership checks and backups as our `compile` command. */
export async function emitToDisk(
  program: Program,
  documents: LexiconDocument[],
  folder: string,
  options: EmitterOptions,
): Promise<void> {
  const ownedPatterns = options.namespaces?.length
    ? new NsidPatterns(options.namespaces)
    : undefined;
  const project: Project = {
    root: getProjectRoot(program),
    folder: resolve(folder),
    ownedPatterns,
    options,
  };
  // These messages are logged, since a diagnostic would fail a build under --warn-as-error.
  const log = (message: string): void => program.host.logSink.log({ level: "warning", message });
  try {
    const inventory = new Inventory(project, new Set(documents.map(({ id }) => id)));
    const output = planOutput(inventory, documents);
    reportOverwrites(program, output);
    if (program.hasError()) return;

    if (usesNodeHost(program)) {
      const record = await markEditsAndRecordBuild(inventory, output, program, documents);
      const writes = toFileWrites(output, project.folder);
      applyWritePlan({ root: project.root, writes, upToDate: output.upToDate }, log);
      saveLastBuild(project, record);
      await registerEmittedFiles(
        program,
        writes.map(({ path }) => path),
      );
    } else {
      // A custom host gets the writes, since it may keep them in memory. It may also pass them to the disk.
      const writes = await planHostWrites(program, documents, folder);
      await withBackups({ root: project.root, writes }, log, () =>
        writeThroughHost(program, writes),
      );
    }
  } catch (error) {
    const message =
      error instanceof UserError
        ? error.message
        : `Could not use ${toDisplayPath(folder)}: ${describeError(error)}.`;
    $lib.reportDiagnostic(program, { code: "write-failed", format: { message }, target: NoTarget });
  }
}

/** Compares source text, since a monorepo may run another copy of the compiler than the one that we import. */
function usesNodeHost({ host }: Program): boolean {
  return String(host.writeFile) === String(NodeHost.writeFile);
}

function reportOverwrites(program: Program, { diagnostics }: OutputPlan): void {
  for (const { code, path, message } of diagnostics) {
    if (code !== "overwrites-vendored") continue;
    const format = { message: `${toDisplayPath(path)}: ${message}` };
    $lib.reportDiagnostic(program, { code, format, target: NoTarget });
  }
}

/** With no configuration, the compiler takes the folder of the sources for the root. */
function getProjectRoot({ projectRoot }: Program): string {
  const root = resolve(projectRoot);
  return basename(root) === "typelex" && !tryStat(join(root, CONFIG_NAME)) ? dirname(root) : root;
}

/** `--list-files` knows only what went through `emitFile`. */
async function registerEmittedFiles(program: Program, paths: string[]): Promise<void> {
  const { host } = program;
  program.host = { ...host, mkdirp: async () => undefined, writeFile: async () => {} };
  try {
    // eslint-disable-next-line no-restricted-syntax -- This host writes nothing.
    for (const path of paths) await emitFile(program, { path: normalizePath(path), content: "" });
  } finally {
    program.host = host;
  }
}
