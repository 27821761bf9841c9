import { compile, NodeHost, normalizePath, type Program } from "@typespec/compiler";
import { dirname } from "node:path";
import { withoutMark } from "../../common/text.js";
import { WorkTree } from "../../disk/git/committed.js";
import { diskHost } from "../../disk/host.js";
import { getLowered } from "../../emitter/lower.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { overlayHost } from "../../library/overlay-host.js";
import { ownSourcesOf } from "./own-sources.js";

/** Each is a compilation, so a build that finds many files changed in many commits stops asking. */
const MAX_COMPILATIONS = 8;

/** What a program's sources gave at earlier commits. */
export class History {
  private readonly sources: Map<string, string>;
  private readonly entry: string;
  private readonly tree: WorkTree | undefined;
  private readonly builds = new Map<string, LexiconDocument[]>();
  private compilations = 0;

  constructor(private readonly program: Program) {
    this.sources = ownSourcesOf(program);
    this.entry = [...this.sources.keys()][0] ?? "";
    this.tree = WorkTree.around(this.entry);
  }

  /**
   * The versions of a lexicon that its file may have been built as, the likeliest first.
   * @param path That of the file, if it is as it was committed.
   */
  async *versionsOf(nsid: string, path?: string): AsyncGenerator<LexiconDocument> {
    for (const commit of this.commitsAround(path)) {
      const builds = this.builds.get(commit) ?? (await this.buildAt(commit));
      this.builds.set(commit, builds);
      yield* builds.filter(({ id }) => id === nsid);
    }
  }

  private *commitsAround(path?: string): Generator<string> {
    if (!this.tree) return;
    yield "HEAD";
    const [last] = path === undefined ? [] : this.tree.commitsChanging([path], "HEAD", 1);
    if (last === undefined) return;
    yield last;
    // It may have been built just before the last edit of that commit.
    yield `${last}^`;
    // Adopted JSON is older than its source.
    yield* this.tree.commitsChanging([dirname(this.entry)], `${last}..HEAD`).slice(-1);
  }

  /** Empty if they do not compile. */
  private async buildAt(commit: string): Promise<LexiconDocument[]> {
    if (!this.tree || this.compilations >= MAX_COMPILATIONS) return [];
    const paths = this.tree.filesAt(commit, ".tsp");
    const blobs = this.tree.read(commit, paths);
    const then = new Map(
      paths.map((path, index) => [
        normalizePath(path),
        withoutMark(blobs[index]?.toString() ?? ""),
      ]),
    );
    if (!then.has(this.entry)) return [];
    if ([...this.sources].every(([path, text]) => (then.get(path) ?? text) === text))
      return getLowered(this.program)?.documents ?? [];

    this.compilations++;
    const host = overlayHost(diskHost(NodeHost), new Map([...this.sources, ...then]));
    const { additionalImports } = this.program.compilerOptions;
    const program = await compile({ ...host, logSink: { log() {} } }, this.entry, {
      additionalImports,
    });
    return program.hasError() ? [] : (getLowered(program)?.documents ?? []);
  }
}
