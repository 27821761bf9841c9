import { isSameJson } from "../../common/json.js";
import { pluralize } from "../../common/text.js";
import { withAccessLog } from "../../disk/file-access-log.js";
import { listFiles, readBytes } from "../../disk/tracked-fs.js";
import { readBuildScriptArgs, type ProjectArgs } from "../../project/build-script-args.js";
import { requireInventory } from "../../project/inventory/load-inventory.js";
import { ProjectLexicons } from "../../project/inventory/project-lexicons.js";
import { openProject, type Project } from "../../project/project.js";
import type { LoadedLexicons } from "../../sandbox/lexicon-catalog.js";
import type { SandboxServer } from "../../sandbox/sandbox-server.js";
import { toBuildRequest } from "../../workflows/compile/build-request.js";
import type { InputSnapshot } from "../../workflows/compile/cache/cached-build.js";
import { takeInputSnapshot } from "../../workflows/compile/cache/save-cached-build.js";
import { buildInChild } from "../../workflows/compile/watch/build-in-child-process.js";
import { waitForChange } from "../../workflows/compile/watch/file-watcher.js";
import { formatError } from "../command.js";
import { escapeControlCharacters, printError, printWarning, write } from "../terminal/output.js";

/** Keeps a sandbox's lexicons current. */
export class LexiconReloader {
  private project: Project;
  private readonly abortController = new AbortController();
  private watchLoop?: Promise<void>;
  private buildInputs: InputSnapshot[] = [];
  private jsonInputs: InputSnapshot[] = [];
  private buildError?: string;
  private jsonError?: string;

  constructor(
    private readonly args: ProjectArgs,
    private readonly hasDatabase: boolean,
  ) {
    this.project = this.openCurrentProject();
  }

  get root(): string {
    return this.project.root;
  }

  /** Builds and reads the lexicons. If the build fails, the JSON of the last good build is used. */
  async loadInitial(): Promise<LoadedLexicons> {
    await this.build();
    const lexicons = await this.readLexicons();
    if (this.buildError)
      printWarning("Running the lexicons of the last good build, until the sources are fixed.");
    return lexicons;
  }

  startWatching(host: SandboxServer): void {
    const { signal } = this.abortController;
    this.watchLoop = (async () => {
      host.setReloadError(this.buildError);
      while (!signal.aborted) {
        await waitForChange([...this.buildInputs, ...this.jsonInputs], signal);
        if (!signal.aborted) await this.reload(host);
      }
    })();
  }

  async stop(): Promise<void> {
    this.abortController.abort();
    await this.watchLoop;
  }

  private async reload(host: SandboxServer): Promise<void> {
    const previousError = this.buildError ?? this.jsonError;
    await this.build();
    if (this.abortController.signal.aborted) return;
    try {
      this.jsonError = undefined;
      const lexicons = await this.readLexicons();
      const isSame = isSameJson(lexicons, host.context.catalog.lexicons);
      if (!isSame) host.reload(lexicons);
      if (!isSame || (previousError && !this.buildError))
        host.context.activity.log(
          "info",
          `Reloaded ${pluralize(lexicons.chosen.length, "lexicon")}.`,
        );
    } catch (error) {
      this.jsonError = formatError(error);
      if (!this.buildError?.includes(this.jsonError)) printError(this.jsonError);
    }
    const currentError = this.buildError ?? this.jsonError;
    host.setReloadError(currentError);
    if (currentError)
      host.context.activity.log("warning", "Still running the last good version of the lexicons.");
  }

  private openCurrentProject(): Project {
    const project = openProject(this.args);
    const isScripted =
      project.layout && !project.options.namespaces && this.args.folder === undefined;
    const scripted = isScripted ? readBuildScriptArgs(project.root) : {};
    return openProject({
      patterns: this.args.patterns?.length ? this.args.patterns : scripted.patterns,
      folder: this.args.folder ?? scripted.folder,
    });
  }

  private async build(): Promise<void> {
    try {
      this.project = this.openCurrentProject();
    } catch {
      // The build reports an invalid configuration, or else reading the lexicons does.
    }
    const request = this.project.overriddenFolder ? undefined : toBuildRequest(this.project);
    this.buildInputs = [];
    if (!request?.ownedPatterns) return;
    const args = request.options.namespaces
      ? []
      : [...request.ownedPatterns.entries, "--lexicons", request.folder];
    // The build runs in a child process, so that the sandbox stays small and responsive.
    const { isBuilt, stderr, inputs } = await buildInChild(
      args,
      "capture",
      this.abortController.signal,
    );
    write(process.stderr, escapeControlCharacters(stderr));
    this.buildError = isBuilt ? undefined : stderr || "The build was stopped.";
    this.buildInputs = [inputs ?? (await snapshotSources(request.layout.sources))];
  }

  private async readLexicons(): Promise<LoadedLexicons> {
    const load = async (): Promise<LoadedLexicons> => {
      const lexicons = new ProjectLexicons(
        await requireInventory(this.openCurrentProject(), "--lexicons"),
        printWarning,
      );
      const set = lexicons.getSandboxLexicons();
      const tables = this.hasDatabase
        ? (await import("./postgres-schema.js")).generateSandboxTables(lexicons)
        : undefined;
      return { ...set, tables };
    };
    const [loaded] = await withAccessLog(
      load,
      (accessLog) => (this.jsonInputs = [takeInputSnapshot(accessLog)]),
    );
    return loaded;
  }
}

/** Returns what to watch after a build that crashed without reporting its inputs. */
async function snapshotSources(folder: string): Promise<InputSnapshot> {
  const [, accessLog] = await withAccessLog(async () => {
    try {
      for (const path of listFiles(folder, ".tsp")) readBytes(path);
    } catch {
      // The unreadable file is already in the access log.
    }
  });
  return takeInputSnapshot(accessLog);
}
