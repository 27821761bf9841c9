import type { Program } from "@typespec/compiler";
import { isSameJson } from "../../../common/json.js";
import { readIfPresent, statOf } from "../../../disk/files.js";
import { heldByGit } from "../../../disk/git/committed.js";
import type { JsonFile } from "../../../disk/read.js";
import { Receipts } from "../../../disk/write/receipts.js";
import { allDifferences, type Difference } from "../../../lexicon/difference.js";
import { mergeChanges } from "../../../lexicon/editing/merge.js";
import { respell } from "../../../lexicon/editing/respell.js";
import { candidateOf, textOf } from "../../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../../lexicon/types.js";
import { readLastBuild } from "../../../project/last-build.js";
import type { SourceHistory } from "./source-history.js";

/** What someone changed in built JSON, as opposed to where it is only behind its source. */
export interface Edit {
  /** With the file on the left, and the source on the right. Empty for a file that cannot be parsed. */
  differences: Difference[];
  /** The file as it was before the edit, if that is known. */
  base?: unknown;
  /** False where nothing shows what was last built, so that it may only be an earlier build. */
  isCertain: boolean;
}

/** A file that does not mean what its source gives. */
export interface Outdated {
  file: JsonFile;
  document: LexiconDocument;
}

export interface Review {
  edits: Map<JsonFile, Edit>;
  /** The files that are shown to hold only what some build gave. */
  earlierBuilds: JsonFile[];
}

/**
 * A difference is an edit unless some build gave it: one on this machine, that of the last commit or,
 * for a file that came from git, one around it. Git is asked only about a file that has changed since the last build.
 */
export async function findEdits(
  outdated: Outdated[],
  place: { root: string; folder: string },
  program: Program,
): Promise<Review> {
  const review: Review = { edits: new Map(), earlierBuilds: [] };
  if (outdated.length === 0) return review;
  const lastBuild = readLastBuild(place);
  const suspects: Suspect[] = [];
  for (const { file, document } of outdated) {
    const beforeImport = lastBuild?.beforeImport.get(document.id);
    const isUndone = beforeImport !== undefined && isSameJson(beforeImport, document);
    const last = isUndone ? beforeImport : lastBuild?.documents.get(document.id);
    if (file.parsed.kind !== "candidate") {
      // An empty file, or a link to nothing, has nothing to lose.
      if (readIfPresent(file.absolutePath)?.trim())
        review.edits.set(file, { differences: [], base: last, isCertain: true });
      continue;
    }
    const suspect = new Suspect(file, document, last, isUndone);
    const isTouched = (statOf(file.absolutePath)?.mtimeMs ?? 0) > (lastBuild?.time ?? 0);
    if (suspect.differences.length > 0 || isTouched) suspects.push(suspect);
    else review.earlierBuilds.push(file);
  }
  if (suspects.length === 0) return review;

  const committed = heldByGit(suspects);
  const receipts = new Receipts(place.root);
  const history = new (await import("./source-history.js")).SourceHistory(program);
  for (const suspect of suspects) {
    const isCommitted = committed.has(suspect);
    const isOwnWork =
      !isCommitted && !suspect.isUndone && receipts.isRecognized(suspect.path, suspect.bytes);
    const verdict = isOwnWork ? "built" : await judge(suspect, isCommitted, history);
    if (verdict === "built") review.earlierBuilds.push(suspect.file);
    else if (verdict) review.edits.set(suspect.file, verdict);
  }
  return review;
}

/** Undefined for a file that git holds, and that never had a source there to compare with. */
async function judge(
  found: Suspect,
  isCommitted: boolean,
  history: SourceHistory,
): Promise<Edit | "built" | undefined> {
  const { file, document, path } = found;
  // Where one commit has both, and they disagree, what this machine built before it says nothing.
  const suspect = isCommitted && history.isCommitted ? new Suspect(file, document) : found;
  const origin = isCommitted ? "committed" : suspect.isCompared ? "changed" : "unknown";
  let [hasWitness, hasGap] = [false, false];
  for await (const version of suspect.differences.length
    ? history.versionsOf(document.id, path, origin)
    : []) {
    if (version) suspect.excuse(version);
    [hasWitness, hasGap] = [hasWitness || !!version, hasGap || !version];
    if (suspect.differences.length === 0) break;
  }
  const { differences, base } = suspect;
  if (differences.length === 0) return "built";
  if (isCommitted && !hasWitness && !hasGap && !found.isCompared) return undefined;
  const isCertain =
    isCommitted && !hasGap ? true : found.isCompared && found.differences.length > 0;
  return { differences, base: hasWitness || suspect.isCompared ? base : undefined, isCertain };
}

/** A file, and those of its differences from the source that no build is yet known to have given. */
class Suspect {
  readonly path: string;
  readonly bytes: string;
  readonly isCompared: boolean;
  differences: Difference[] = [];
  private readonly held: unknown;
  private readonly wanted: unknown;
  /** What the source gives, with those differences. */
  private edited: unknown;

  constructor(
    readonly file: JsonFile,
    readonly document: LexiconDocument,
    last?: LexiconDocument,
    /** Its source took an edit, and has since been put back as it was. */
    readonly isUndone = false,
  ) {
    this.bytes = textOf(file);
    this.path = file.absolutePath;
    this.edited = this.held = candidateOf(file);
    this.wanted = respell(document, this.held);
    this.isCompared = last !== undefined;
    this.excuse(last ?? document);
  }

  /** Leaves out whatever the file has from this version. */
  excuse(version: LexiconDocument): void {
    this.edited = mergeChanges(respell(version, this.held), this.wanted, this.edited);
    this.differences = allDifferences(this.edited, respell(this.document, this.edited));
  }

  get base(): unknown {
    return mergeChanges(this.edited, this.held, this.wanted);
  }
}
