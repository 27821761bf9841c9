import { join, relative, resolve } from "node:path";
import { readablePart, type Gap } from "../../checks/evolution/readable.js";
import { UsageError, UserError } from "../../common/errors.js";
import { resolveExisting, statOf } from "../../disk/files.js";
import { readJsonAtRef } from "../../disk/git/folder-at-ref.js";
import type { LexiconFolder } from "../../disk/lexicon-folder.js";
import { isOutside, readJsonFolder, shownPath, type JsonFile } from "../../disk/read.js";
import { candidateOf, collect, idOf } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";

/** One version of a folder, as far as it can be compared. */
export interface FolderVersion {
  documents: LexiconDocument[];
  gaps: Gap[];
  /** What keeps a judged file from being read at all. */
  problems: string[];
}

/** @param mayBeJudged Faults in the other files, which are only followed, stop nothing. */
export function readVersion(
  files: JsonFile[],
  mayBeJudged: (file: JsonFile) => boolean,
): FolderVersion {
  const version: FolderVersion = { documents: [], gaps: [], problems: [] };
  const paths = new Map<string, string>();
  for (const file of files) {
    const [candidate, id] = [candidateOf(file), idOf(file)];
    const { document, gaps = [] } =
      candidate && id !== undefined ? readablePart(id, candidate) : {};
    const twin = document && paths.get(document.id.toLowerCase());
    if (document && !twin) {
      paths.set(document.id.toLowerCase(), file.path);
      version.documents.push(document);
      version.gaps.push(...gaps);
    } else if (mayBeJudged(file)) {
      version.problems.push(
        ...(twin
          ? [`${twin} and ${file.path} have the same id, ${id}. Keep one.`]
          : collect([file]).problems),
      );
    }
  }
  return version;
}

/** The files of another folder, or those that this one held at a git ref. */
export function readBaseline(
  against: string,
  folder: LexiconFolder,
  mayBeJudged: (file: JsonFile) => boolean,
): JsonFile[] {
  const isFolder = statOf(against)?.isDirectory();
  const files = isFolder
    ? filesOfOther(resolve(against), folder)
    : filesAtRef(against, folder, mayBeJudged);
  if (files.some(({ parsed }) => parsed.kind !== "other")) return files;
  const place = isFolder ? `The folder ${against}` : `At ${against}, ${shownPath(folder.path)}`;
  throw new UserError(`${place} has no lexicons, so nothing was compared. Check the baseline.`);
}

/** Placed as if they were in the folder, since a file that cannot be read is known by its path. */
function filesOfOther(other: string, folder: LexiconFolder): JsonFile[] {
  const files = readJsonFolder(other);
  const lexicons = files.filter(({ parsed }) => parsed.kind !== "other");
  const isAround = !isOutside(relative(resolveExisting(other), resolveExisting(folder.path)));
  const shared = lexicons.filter((file) => folder.fileAt(file.absolutePath));
  if (shared.length > 0 && (isAround || shared.length === lexicons.length)) {
    throw new UsageError(
      `${shownPath(other)} holds the very files of ${shownPath(folder.path)}, so nothing could differ. Name an earlier version: a copy of the folder, or a git ref such as HEAD.`,
    );
  }
  return files.map((file) => ({
    ...file,
    absolutePath: join(folder.path, relative(other, file.absolutePath)),
  }));
}

function filesAtRef(
  ref: string,
  folder: LexiconFolder,
  mayBeJudged: (file: JsonFile) => boolean,
): JsonFile[] {
  const found = readJsonAtRef(folder.path, ref);
  if (!found) {
    throw new UsageError(
      `${ref} is neither a folder nor a git ref that can be read from ${shownPath(folder.path)}. In CI, fetch the ref first.`,
    );
  }
  // What the commit does not pin can be done without only if it is plainly nothing of ours.
  const missed = found.unpinned.filter(({ path }) => {
    const today = folder.files.filter(
      ({ absolutePath }) => !isOutside(relative(path, absolutePath)),
    );
    return today.length ? today.some(mayBeJudged) : !statOf(path)?.isFile();
  });
  if (missed.length === 0) return found.files;
  const lines = missed.map(({ path, reason }) => `${shownPath(path)}: ${reason}.`);
  throw new UserError(
    `Nothing was compared, because ${ref} does not hold all of the folder. Commit these, or compare with a copy of the folder.\n${lines.join("\n")}`,
  );
}
