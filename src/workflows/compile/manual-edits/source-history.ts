import { compile, NodeHost, normalizePath, type Program } from "@typespec/compiler";
import { dirname } from "node:path";
import { stripBom } from "../../../common/text.js";
import { digestOfText } from "../../../disk/digest.js";
import { WorkTree } from "../../../disk/git/committed.js";
import { diskHost } from "../../../disk/host.js";
import { getLowered } from "../../../emitter/lowered.js";
import type { LexiconDocument } from "../../../lexicon/types.js";
import { overlayHost } from "../../../library/overlay-host.js";
import { ownSourcesOf } from "../own-sources.js";

/** Each is a compilation, so a build that finds many files changed in many commits stops asking. */
const MAX_COMPILATIONS = 8;

/** Stands for the commits that a shallow clone lacks. */
const CUT_OFF = "";

type Origin = "committed" | "changed" | "unknown";

/** What a program's sources gave at earlier commits. */
export class SourceHistory {
  private readonly sources: Map<string, string>;
  private readonly entry: string;
  private readonly tree: WorkTree | undefined;
  private readonly builds = new Map<string, LexiconDocument[] | undefined>();
  private readonly texts = new Map<string, Map<string, string>>();
  private compilations = 0;

  constructor(private readonly program: Program) {
    this.sources = ownSourcesOf(program);
    this.entry = [...this.sources.keys()][0] ?? "";
    this.tree = WorkTree.around(this.entry);
  }

  /** Whether the sources are just as the last commit has them. */
  get isCommitted(): boolean {
    const then = this.sourcesAt("HEAD");
    return then.has(this.entry) && this.isSame(then);
  }

  /**
   * The versions of a lexicon that its file may have been built as, the likeliest first. Undefined stands for
   * one that cannot be known.
   * @param origin `committed` for a file that is as the last commit has it; `unknown` if no build of it is on record.
   */
  async *versionsOf(
    nsid: string,
    path: string,
    origin: Origin,
  ): AsyncGenerator<LexiconDocument | undefined> {
    for (const commit of this.commitsAround(path, origin)) {
      if (!this.builds.has(commit))
        this.builds.set(commit, commit === CUT_OFF ? undefined : await this.buildAt(commit));
      yield* this.builds.get(commit)?.filter(({ id }) => id === nsid) ?? [undefined];
    }
  }

  private *commitsAround(path: string, origin: Origin): Generator<string> {
    if (!this.tree) return;
    yield "HEAD";
    // The file may be one side of a conflict.
    if (origin !== "committed") yield* ["MERGE_HEAD", "REBASE_HEAD", "CHERRY_PICK_HEAD"];
    // Where git ignores it, it may be from before a pull or a switch.
    if (origin === "unknown") yield "HEAD@{1}";
    const last = origin === "committed" ? this.lastChangeOf(this.tree, path) : undefined;
    if (last === undefined) return;
    yield last;
    // It may have been built just before the last edit of that commit.
    yield `${last}^`;
    // Adopted JSON is older than its source.
    yield* this.tree.commitsChanging([dirname(this.entry)], `${last}..HEAD`).slice(-1);
    if (this.tree.isShallow && this.tree.filesAt(`${last}^`, "").length === 0) yield CUT_OFF;
  }

  /** The last commit that changed more than a file's layout. */
  private lastChangeOf(tree: WorkTree, path: string): string | undefined {
    const commits = tree.commitsChanging([path], "HEAD", 5);
    const digests = commits.map((commit) => digestOfText(path, tree.read(commit, [path])[0] ?? ""));
    return commits.find((_, index) => digests[index + 1] !== digests[0]);
  }

  private sourcesAt(commit: string): Map<string, string> {
    const known = this.texts.get(commit);
    if (known) return known;
    const paths = this.tree?.filesAt(commit, ".tsp") ?? [];
    const blobs = paths.length ? this.tree?.read(commit, paths) : [];
    const texts = new Map(
      paths.map((path, index) => [normalizePath(path), stripBom(blobs?.[index]?.toString() ?? "")]),
    );
    this.texts.set(commit, texts);
    return texts;
  }

  private isSame(then: Map<string, string>): boolean {
    return [...this.sources].every(
      ([path, text]) => digestOfText(path, then.get(path) ?? text) === digestOfText(path, text),
    );
  }

  /** Empty if it has no sources, and undefined if they do not compile. */
  private async buildAt(commit: string): Promise<LexiconDocument[] | undefined> {
    const then = this.sourcesAt(commit);
    if (!then.has(this.entry)) return [];
    if (this.isSame(then)) return getLowered(this.program)?.documents;
    if (this.compilations >= MAX_COMPILATIONS) return undefined;

    this.compilations++;
    const host = overlayHost(diskHost(NodeHost), new Map([...this.sources, ...then]));
    const { additionalImports } = this.program.compilerOptions;
    const program = await compile({ ...host, logSink: { log() {} } }, this.entry, {
      additionalImports,
    });
    return program.hasError() ? undefined : getLowered(program)?.documents;
  }
}
