import { execFile } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isSameJson } from "../../common/json.js";
import { count } from "../../common/text.js";
import { readStoredBuild } from "../../project/cache/stored-build.js";
import { buildRequestOf } from "../../project/compile/request.js";
import { Lexicons } from "../../project/inventory/lexicons.js";
import { openInventory } from "../../project/inventory/open.js";
import { PACKAGE_ROOT } from "../../project/own-package.js";
import { openProject, type Project } from "../../project/project.js";
import { argumentsInScripts, type Arguments } from "../../project/scripts.js";
import type { LoadedLexicons } from "../../sandbox/catalog.js";
import type { Host } from "../../sandbox/host.js";
import { explain } from "../command.js";
import { fail, printable, warn, write } from "../terminal/output.js";
import { Watched } from "./watched.js";

const POLL_MS = 150;

/** Keeps a sandbox's lexicons current. It builds in another process, so the sandbox stays small and keeps answering. */
export class Reloader {
  private project: Project;
  private readonly stopping = new AbortController();
  private following?: Promise<void>;
  private sources = new Watched([]);
  private json = new Watched([]);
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

  /** If the sources do not build, the JSON of the last build will do. */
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
      while (await sleep(POLL_MS, true, { signal }).catch(() => false)) {
        if (this.sources.hasChanged() || this.json.hasChanged()) await this.reload(host);
      }
    })();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.following;
  }

  private async reload(host: Host): Promise<void> {
    const hadFault = this.buildFault ?? this.jsonFault;
    // Editors and git save in several steps.
    await sleep(POLL_MS / 3);
    await this.build();
    if (this.stopping.signal.aborted) return;
    try {
      this.jsonFault = undefined;
      const lexicons = await this.read();
      const isSame = isSameJson(lexicons, host.context.catalog.lexicons);
      if (!isSame) host.reload(lexicons);
      if (!isSame || (hadFault && !this.buildFault))
        host.context.activity.tell(
          "notice",
          `Reloaded ${count(lexicons.chosen.length, "lexicon")}.`,
        );
    } catch (error) {
      this.jsonFault = explain(error);
      if (!this.buildFault?.includes(this.jsonFault)) fail(this.jsonFault);
    }
    const fault = this.buildFault ?? this.jsonFault;
    host.setFault(fault);
    if (fault)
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
      // The build, or else the reading, says what is wrong with the configuration.
    }
    const request = this.project.usualFolder ? undefined : buildRequestOf(this.project);
    const config = this.project.layout?.config?.path;
    this.sources = new Watched(
      request ? [[request.layout.sources, ".tsp"]] : [],
      config ? [config] : [],
      request?.layout.externals,
    );
    if (!request?.claimed) return;
    const args = request.options.namespaces
      ? ["compile"]
      : ["compile", ...request.claimed.written, "--lexicons", request.folder];
    const { isBuilt, stderr } = await new Promise<{ isBuilt: boolean; stderr: string }>(
      (resolve) => {
        const options = { signal: this.stopping.signal, maxBuffer: Infinity };
        execFile(
          process.execPath,
          [join(PACKAGE_ROOT, "bin/tsp-lexicon.js"), ...args],
          options,
          (error, _, text) => resolve({ isBuilt: !error, stderr: text }),
        );
      },
    );
    write(process.stderr, printable(stderr));
    this.buildFault = isBuilt ? undefined : stderr || "The build was stopped.";
    // Sources may import files from anywhere.
    const read = readStoredBuild(args)?.facts.content.map(([path]) => path) ?? [];
    this.sources.add(
      read.filter((path) => path.endsWith(".tsp") && !path.includes("node_modules")),
    );
  }

  private async read(): Promise<LoadedLexicons> {
    this.json = new Watched([[this.project.folder, ".json"]]);
    const lexicons = new Lexicons(await openInventory(this.open(), "--lexicons"), warn);
    const set = lexicons.forSandbox();
    const tables = this.hasDatabase ? (await import("./tables.js")).tablesOf(lexicons) : undefined;
    return { ...set, tables };
  }
}
