import { isSameJson } from "../../common/json.js";
import { count } from "../../common/text.js";
import { listFiles, readBytes } from "../../disk/files.js";
import { withJournal } from "../../disk/journal.js";
import { Lexicons } from "../../project/inventory/lexicons.js";
import { openInventory } from "../../project/inventory/open.js";
import { openProject, type Project } from "../../project/project.js";
import { argumentsInScripts, type Arguments } from "../../project/scripts.js";
import type { LoadedLexicons } from "../../sandbox/catalog.js";
import type { Host } from "../../sandbox/host.js";
import { factsAfter } from "../../workflows/compile/cache/store.js";
import type { Facts } from "../../workflows/compile/cache/stored-build.js";
import { buildRequestOf } from "../../workflows/compile/request.js";
import { buildInChild } from "../../workflows/compile/watch/child-build.js";
import { waitForChange } from "../../workflows/compile/watch/file-watcher.js";
import { explain } from "../command.js";
import { fail, printable, warn, write } from "../terminal/output.js";

/** Keeps a sandbox's lexicons current. */
export class Reloader {
  private project: Project;
  private readonly stopping = new AbortController();
  private following?: Promise<void>;
  private buildInputs: Facts[] = [];
  private jsonInputs: Facts[] = [];
  private buildFault?: string;
  private jsonFault?: string;

  constructor(
    private readonly given: Arguments,
    private readonly hasDatabase: boolean,
  ) {
    this.project = this.open();
  }

  get root(): string {
    return this.project.root;
  }

  /** Builds and reads the lexicons. If the build fails, the JSON of the last good build is used. */
  async first(): Promise<LoadedLexicons> {
    await this.build();
    const lexicons = await this.read();
    if (this.buildFault)
      warn("Running the lexicons of the last good build, until the sources are fixed.");
    return lexicons;
  }

  follow(host: Host): void {
    const { signal } = this.stopping;
    this.following = (async () => {
      host.setFault(this.buildFault);
      while (!signal.aborted) {
        await waitForChange([...this.buildInputs, ...this.jsonInputs], signal);
        if (!signal.aborted) await this.reload(host);
      }
    })();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.following;
  }

  private async reload(host: Host): Promise<void> {
    const previousError = this.buildFault ?? this.jsonFault;
    await this.build();
    if (this.stopping.signal.aborted) return;
    try {
      this.jsonFault = undefined;
      const lexicons = await this.read();
      const isSame = isSameJson(lexicons, host.context.catalog.lexicons);
      if (!isSame) host.reload(lexicons);
      if (!isSame || (previousError && !this.buildFault))
        host.context.activity.tell(
          "notice",
          `Reloaded ${count(lexicons.chosen.length, "lexicon")}.`,
        );
    } catch (error) {
      this.jsonFault = explain(error);
      if (!this.buildFault?.includes(this.jsonFault)) fail(this.jsonFault);
    }
    const currentError = this.buildFault ?? this.jsonFault;
    host.setFault(currentError);
    if (currentError)
      host.context.activity.tell("warning", "Still running the last good version of the lexicons.");
  }

  private open(): Project {
    const project = openProject(this.given);
    const isScripted =
      project.layout && !project.options.namespaces && this.given.folder === undefined;
    const scripted = isScripted ? argumentsInScripts(project.root) : {};
    return openProject({
      patterns: this.given.patterns?.length ? this.given.patterns : scripted.patterns,
      folder: this.given.folder ?? scripted.folder,
    });
  }

  private async build(): Promise<void> {
    try {
      this.project = this.open();
    } catch {
      // The build reports an invalid configuration, or else reading the lexicons does.
    }
    const request = this.project.usualFolder ? undefined : buildRequestOf(this.project);
    this.buildInputs = [];
    if (!request?.claimed) return;
    const args = request.options.namespaces
      ? []
      : [...request.claimed.written, "--lexicons", request.folder];
    // The build runs in a child process, so that the sandbox stays small and responsive.
    const { isBuilt, stderr, inputs } = await buildInChild(args, "capture", this.stopping.signal);
    write(process.stderr, printable(stderr));
    this.buildFault = isBuilt ? undefined : stderr || "The build was stopped.";
    this.buildInputs = [inputs ?? (await snapshotSources(request.layout.sources))];
  }

  private async read(): Promise<LoadedLexicons> {
    const load = async (): Promise<LoadedLexicons> => {
      const lexicons = new Lexicons(await openInventory(this.open(), "--lexicons"), warn);
      const set = lexicons.forSandbox();
      const tables = this.hasDatabase
        ? (await import("./tables.js")).tablesOf(lexicons)
        : undefined;
      return { ...set, tables };
    };
    const [loaded] = await withJournal(
      load,
      (accessLog) => (this.jsonInputs = [factsAfter(accessLog)]),
    );
    return loaded;
  }
}

/** Returns what to watch after a build that crashed without reporting its inputs. */
async function snapshotSources(folder: string): Promise<Facts> {
  const [, accessLog] = await withJournal(async () => {
    try {
      for (const path of listFiles(folder, ".tsp")) readBytes(path);
    } catch {
      // The unreadable file is already in the access log.
    }
  });
  return factsAfter(accessLog);
}
