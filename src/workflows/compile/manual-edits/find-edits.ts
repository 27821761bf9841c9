import type { Program } from "@typespec/compiler";
import { isSameJson } from "../../../common/json.js";
import { findCommittedFiles } from "../../../disk/git/work-tree.js";
import type { JsonFile } from "../../../disk/json-files.js";
import { readIfPresent, tryStat } from "../../../disk/tracked-fs.js";
import { OutputHistory } from "../../../disk/write/output-history.js";
import { preserveSpelling } from "../../../lexicon/editing/preserve-spelling.js";
import { mergeChanges } from "../../../lexicon/editing/three-way-merge.js";
import { findDifferences, type Difference } from "../../../lexicon/json-diff.js";
import { getCandidate, getLexiconText } from "../../../lexicon/parsing/collect-documents.js";
import type { LexiconDocument } from "../../../lexicon/types.js";
import { readLastBuild } from "../../../project/last-build-record.js";
import type { SourceHistory } from "./source-history.js";

/** A change that someone made to built JSON, as opposed to the JSON merely being stale. */
export interface ManualEdit {
  /** The file is the left side, and the source's output the right. Empty for a file that cannot be parsed. */
  differences: Difference[];
  /** The file as it was before the edit, if that is known. */
  base?: unknown;
  /** False if nothing shows what was last built, in which case the file may just be an earlier build. */
  isCertain: boolean;
}

/** A file whose meaning differs from what its source produces. */
export interface OutdatedFile {
  file: JsonFile;
  document: LexiconDocument;
}

export interface EditReport {
  edits: Map<JsonFile, ManualEdit>;
  /** The files that are known to hold only the output of some build. */
  earlierBuilds: JsonFile[];
}

/**
 * A difference is a manual edit unless some build produced it: a build on this machine, of the last commit or, for
 * a committed file, of a commit near its last change. Git is consulted only for files changed since the last
 * build.
 */
export async function findManualEdits(
  outdated: OutdatedFile[],
  location: { root: string; folder: string },
  program: Program,
): Promise<EditReport> {
  const report: EditReport = { edits: new Map(), earlierBuilds: [] };
  if (outdated.length === 0) return report;
  const lastBuild = readLastBuild(location);
  const diffs: FileDiff[] = [];
  for (const { file, document } of outdated) {
    const beforeImport = lastBuild?.beforeImport.get(document.id);
    const isUndone = beforeImport !== undefined && isSameJson(beforeImport, document);
    const lastBuilt = isUndone ? beforeImport : lastBuild?.documents.get(document.id);
    if (file.parsed.kind !== "candidate") {
      // An empty file, or a link to nothing, has nothing to lose.
      if (readIfPresent(file.absolutePath)?.trim())
        report.edits.set(file, { differences: [], base: lastBuilt, isCertain: true });
      continue;
    }
    const diff = new FileDiff(file, document, lastBuilt, isUndone);
    const isTouched = (tryStat(file.absolutePath)?.mtimeMs ?? 0) > (lastBuild?.time ?? 0);
    if (diff.differences.length > 0 || isTouched) diffs.push(diff);
    else report.earlierBuilds.push(file);
  }
  if (diffs.length === 0) return report;

  const committed = findCommittedFiles(diffs);
  const outputHistory = new OutputHistory(location.root);
  const { SourceHistory } = await import("./source-history.js");
  const history = new SourceHistory(program);
  for (const diff of diffs) {
    const isCommitted = committed.has(diff);
    const isOwnOutput =
      !isCommitted && !diff.isUndone && outputHistory.isRecognized(diff.path, diff.bytes);
    const verdict = isOwnOutput ? "built" : await classifyFile(diff, isCommitted, history);
    if (verdict === "built") report.earlierBuilds.push(diff.file);
    else if (verdict) report.edits.set(diff.file, verdict);
  }
  return report;
}

/** Returns undefined for a committed file whose history has no source to compare it with. */
async function classifyFile(
  original: FileDiff,
  isCommitted: boolean,
  history: SourceHistory,
): Promise<ManualEdit | "built" | undefined> {
  // If one commit has both the file and its sources, this machine's earlier build is irrelevant.
  const diff =
    isCommitted && history.isCommitted ? new FileDiff(original.file, original.document) : original;
  const { hasKnownVersion, hasUnknownVersion } = await subtractHistory(diff, isCommitted, history);
  if (diff.differences.length === 0) return "built";

  const isHistoryComplete = isCommitted && !hasUnknownVersion;
  if (isHistoryComplete && !hasKnownVersion && !original.hasLastBuild) return undefined;
  const differsFromLastBuild = original.hasLastBuild && original.differences.length > 0;
  return {
    differences: diff.differences,
    base: hasKnownVersion || diff.hasLastBuild ? diff.base : undefined,
    isCertain: isHistoryComplete || differsFromLastBuild,
  };
}

/** Removes the differences that the sources produced at earlier commits, and stops once none is left. */
async function subtractHistory(
  diff: FileDiff,
  isCommitted: boolean,
  history: SourceHistory,
): Promise<{ hasKnownVersion: boolean; hasUnknownVersion: boolean }> {
  const result = { hasKnownVersion: false, hasUnknownVersion: false };
  if (diff.differences.length === 0) return result;
  const uncommittedState = diff.hasLastBuild ? "changed" : "unknown";
  const state = isCommitted ? "committed" : uncommittedState;
  for await (const version of history.getVersions(diff.document.id, diff.path, state)) {
    if (version) {
      diff.subtract(version);
      result.hasKnownVersion = true;
    } else {
      result.hasUnknownVersion = true;
    }
    if (diff.differences.length === 0) break;
  }
  return result;
}

/** A file's differences from its source's output that no known build explains so far. */
class FileDiff {
  readonly path: string;
  readonly bytes: string;
  readonly hasLastBuild: boolean;
  differences: Difference[] = [];
  private readonly onDisk: unknown;
  private readonly fromSource: unknown;
  /** The source's output with the remaining differences applied. */
  private edited: unknown;

  constructor(
    readonly file: JsonFile,
    readonly document: LexiconDocument,
    lastBuilt?: LexiconDocument,
    /** An edit was imported into the source, which has since been reverted. */
    readonly isUndone = false,
  ) {
    this.bytes = getLexiconText(file);
    this.path = file.absolutePath;
    this.onDisk = getCandidate(file);
    this.edited = this.onDisk;
    this.fromSource = preserveSpelling(document, this.onDisk);
    this.hasLastBuild = lastBuilt !== undefined;
    this.subtract(lastBuilt ?? document);
  }

  /** Removes the differences that this version explains. */
  subtract(version: LexiconDocument): void {
    this.edited = mergeChanges(
      preserveSpelling(version, this.onDisk),
      this.fromSource,
      this.edited,
    );
    this.differences = findDifferences(this.edited, preserveSpelling(this.document, this.edited));
  }

  get base(): unknown {
    return mergeChanges(this.edited, this.onDisk, this.fromSource);
  }
}
