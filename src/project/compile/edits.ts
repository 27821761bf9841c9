import type { Program } from "@typespec/compiler";
import { readIfPresent } from "../../disk/files.js";
import { heldByGit } from "../../disk/git/committed.js";
import type { JsonFile } from "../../disk/read.js";
import { allDifferences, type Difference } from "../../lexicon/difference.js";
import { mergeChanges } from "../../lexicon/editing/merge.js";
import { respell } from "../../lexicon/editing/respell.js";
import { candidateOf, textOf } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { History } from "./history.js";
import type { LastBuild } from "./last-build.js";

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

/**
 * A difference is an edit unless some build gave it: the last on this machine, that of the last
 * commit or, for a file that came from git, one around it. Git is asked only about what the last build leaves open.
 */
export async function findEdits(
  outdated: Outdated[],
  lastBuild: LastBuild | undefined,
  program: Program,
): Promise<Map<JsonFile, Edit>> {
  const edits = new Map<JsonFile, Edit>();
  const suspects: Suspect[] = [];
  for (const { file, document } of outdated) {
    const last = lastBuild?.documents.get(document.id);
    if (file.parsed.kind !== "candidate") {
      // An empty file, or a link to nothing, has nothing to lose.
      if (readIfPresent(file.absolutePath)?.trim())
        edits.set(file, { differences: [], base: last, isCertain: true });
      continue;
    }
    const suspect = new Suspect(file, textOf(file), document, last);
    if (suspect.differences.length > 0) suspects.push(suspect);
  }

  const committed = heldByGit(suspects);
  let history: History | undefined;
  for (const suspect of suspects) {
    const { file, document, path } = suspect;
    const isCommitted = committed.has(suspect);
    let isCertain = suspect.isCompared;
    history ??= new (await import("./history.js")).History(program);
    for await (const version of history.versionsOf(document.id, isCommitted ? path : undefined)) {
      suspect.excuse(version);
      isCertain ||= isCommitted;
      if (suspect.differences.length === 0) break;
    }
    const { differences, base } = suspect;
    if (differences.length > 0 && (isCertain || !isCommitted))
      edits.set(file, { differences, base, isCertain });
  }
  return edits;
}

/** A file, and those of its differences from the source that no build is yet known to have given. */
class Suspect {
  readonly path: string;
  readonly isCompared: boolean;
  differences: Difference[] = [];
  private readonly held: unknown;
  private readonly wanted: unknown;
  /** What the source gives, with those differences. */
  private edited: unknown;

  constructor(
    readonly file: JsonFile,
    readonly bytes: string,
    readonly document: LexiconDocument,
    last: LexiconDocument | undefined,
  ) {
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
