import { compile, NodeHost, normalizePath, type Program } from "@typespec/compiler";
import { dirname } from "node:path";
import { stripBom } from "../../../common/text.js";
import { digestIgnoringFormatting } from "../../../disk/digest.js";
import { WorkTree } from "../../../disk/git/work-tree.js";
import { createTrackedHost } from "../../../disk/tracked-compiler-host.js";
import { getLoweringResult } from "../../../emitter/lowering-result.js";
import type { LexiconDocument } from "../../../lexicon/types.js";
import { createOverlayHost } from "../../../library/overlay-compiler-host.js";
import { getUserSources } from "../program/user-sources.js";

/** Each commit costs a compilation, so a build that finds many files changed in many commits stops early. */
const MAX_COMPILATIONS = 8;

/** Stands for the commits that a shallow clone lacks. */
const MISSING_COMMITS = "";

type FileState = "committed" | "changed" | "unknown";

/** Compiles a program's sources as they were at earlier git commits. */
export class SourceHistory {
  private readonly sources: Map<string, string>;
  private readonly entry: string;
  private readonly tree: WorkTree | undefined;
  private readonly builds = new Map<string, LexiconDocument[] | undefined>();
  private readonly texts = new Map<string, Map<string, string>>();
  private compilations = 0;

  constructor(private readonly program: Program) {
    this.sources = getUserSources(program);
    this.entry = [...this.sources.keys()][0] ?? "";
    this.tree = WorkTree.containing(this.entry);
  }

  /** Whether the sources are just as the last commit has them. */
  get isCommitted(): boolean {
    const oldSources = this.readSourcesAt("HEAD");
    return oldSources.has(this.entry) && this.matchesCurrent(oldSources);
  }

  /**
   * Yields the versions of a lexicon that its file may have been built from, the likeliest first. It yields
   * undefined for a version that cannot be determined.
   * @param state `committed` if the file matches the last commit, and `unknown` if no build of it is on record.
   */
  async *getVersions(
    nsid: string,
    path: string,
    state: FileState,
  ): AsyncGenerator<LexiconDocument | undefined> {
    for (const commit of this.listCandidateCommits(path, state)) {
      if (!this.builds.has(commit))
        this.builds.set(
          commit,
          commit === MISSING_COMMITS ? undefined : await this.buildAt(commit),
        );
      yield* this.builds.get(commit)?.filter(({ id }) => id === nsid) ?? [undefined];
    }
  }

  private *listCandidateCommits(path: string, state: FileState): Generator<string> {
    if (!this.tree) return;
    yield "HEAD";
    // The file may be one side of a conflict.
    if (state !== "committed") yield* ["MERGE_HEAD", "REBASE_HEAD", "CHERRY_PICK_HEAD"];
    // If git ignores the file, it may date from before a pull or a branch switch.
    if (state === "unknown") yield "HEAD@{1}";
    const last = state === "committed" ? this.findLastChange(this.tree, path) : undefined;
    if (last === undefined) return;
    yield last;
    // It may have been built just before the last edit of that commit.
    yield `${last}^`;
    // Adopted JSON is older than its source.
    yield* this.tree.findCommitsChanging([dirname(this.entry)], `${last}..HEAD`).slice(-1);
    if (this.tree.isShallow && this.tree.listFilesAtCommit(`${last}^`, "").length === 0)
      yield MISSING_COMMITS;
  }

  /** The last commit that changed more than a file's layout. */
  private findLastChange(tree: WorkTree, path: string): string | undefined {
    const commits = tree.findCommitsChanging([path], "HEAD", 5);
    const digests = commits.map((commit) =>
      digestIgnoringFormatting(path, tree.readAtCommit(commit, [path])[0] ?? ""),
    );
    return commits.find((_, index) => digests[index + 1] !== digests[0]);
  }

  private readSourcesAt(commit: string): Map<string, string> {
    const cached = this.texts.get(commit);
    if (cached) return cached;
    const paths = this.tree?.listFilesAtCommit(commit, ".tsp") ?? [];
    const blobs = paths.length ? this.tree?.readAtCommit(commit, paths) : [];
    const texts = new Map(
      paths.map((path, index) => [normalizePath(path), stripBom(blobs?.[index]?.toString() ?? "")]),
    );
    this.texts.set(commit, texts);
    return texts;
  }

  private matchesCurrent(oldSources: Map<string, string>): boolean {
    return [...this.sources].every(
      ([path, text]) =>
        digestIgnoringFormatting(path, oldSources.get(path) ?? text) ===
        digestIgnoringFormatting(path, text),
    );
  }

  /**
   * Returns an empty list if the commit has no sources, and undefined if they do not compile or the limit is
   * reached.
   */
  private async buildAt(commit: string): Promise<LexiconDocument[] | undefined> {
    const oldSources = this.readSourcesAt(commit);
    if (!oldSources.has(this.entry)) return [];
    if (this.matchesCurrent(oldSources)) return getLoweringResult(this.program)?.documents;
    if (this.compilations >= MAX_COMPILATIONS) return undefined;

    this.compilations++;
    const host = createOverlayHost(
      createTrackedHost(NodeHost),
      new Map([...this.sources, ...oldSources]),
    );
    const { additionalImports } = this.program.compilerOptions;
    const program = await compile({ ...host, logSink: { log() {} } }, this.entry, {
      additionalImports,
    });
    return program.hasError() ? undefined : getLoweringResult(program)?.documents;
  }
}
