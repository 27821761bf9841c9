import { join, relative, resolve } from "node:path";
import {
  extractComparablePart,
  type UnreadablePart,
} from "../../checks/evolution/comparable-part.js";
import { UsageError, UserError } from "../../common/errors.js";
import { readJsonAtRef } from "../../disk/git/read-folder-at-ref.js";
import { readJsonFolder, type JsonFile } from "../../disk/json-files.js";
import type { LexiconFolder } from "../../disk/lexicon-folder.js";
import { isOutside, toDisplayPath } from "../../disk/paths.js";
import { resolveLinksIfExists, tryStat } from "../../disk/tracked-fs.js";
import {
  collectDocuments,
  getCandidate,
  getLexiconId,
} from "../../lexicon/parsing/collect-documents.js";
import type { LexiconDocument } from "../../lexicon/types.js";

/** One version of a folder, as far as it can be compared. */
export interface FolderVersion {
  documents: LexiconDocument[];
  gaps: UnreadablePart[];
  /** Errors that make a compared file unreadable. */
  errors: string[];
}

/** @param mayBeCompared Errors in other files are ignored, since those are read only to follow refs. */
export function readFolderVersion(
  files: JsonFile[],
  mayBeCompared: (file: JsonFile) => boolean,
): FolderVersion {
  const version: FolderVersion = { documents: [], gaps: [], errors: [] };
  const pathsById = new Map<string, string>();
  for (const file of files) {
    const candidate = getCandidate(file);
    const id = getLexiconId(file);
    const { document, gaps = [] } =
      candidate && id !== undefined ? extractComparablePart(id, candidate) : {};
    const duplicatePath = document && pathsById.get(document.id.toLowerCase());
    if (document && !duplicatePath) {
      pathsById.set(document.id.toLowerCase(), file.path);
      version.documents.push(document);
      version.gaps.push(...gaps);
    } else if (mayBeCompared(file)) {
      version.errors.push(
        ...(duplicatePath
          ? [`${duplicatePath} and ${file.path} have the same id, ${id}. Keep one.`]
          : collectDocuments([file]).errors),
      );
    }
  }
  return version;
}

/** Reads the baseline: the files of another folder, or of this folder at a git ref. */
export function readBaseline(
  against: string,
  folder: LexiconFolder,
  mayBeCompared: (file: JsonFile) => boolean,
): JsonFile[] {
  const isFolder = tryStat(against)?.isDirectory();
  const files = isFolder
    ? readOtherFolder(resolve(against), folder)
    : readFolderAtRef(against, folder, mayBeCompared);
  if (files.some(({ parsed }) => parsed.kind !== "other")) return files;
  const baseline = isFolder
    ? `The folder ${against}`
    : `At ${against}, ${toDisplayPath(folder.path)}`;
  throw new UserError(`${baseline} has no lexicons, so nothing was compared. Check the baseline.`);
}

/** The files get paths inside `folder`, since a file that cannot be read is identified by its path. */
function readOtherFolder(other: string, folder: LexiconFolder): JsonFile[] {
  const files = readJsonFolder(other);
  const lexicons = files.filter(({ parsed }) => parsed.kind !== "other");
  const containsFolder = !isOutside(
    relative(resolveLinksIfExists(other), resolveLinksIfExists(folder.path)),
  );
  const shared = lexicons.filter((file) => folder.findByPath(file.absolutePath));
  if (shared.length > 0 && (containsFolder || shared.length === lexicons.length)) {
    throw new UsageError(
      `${toDisplayPath(other)} holds the very files of ${toDisplayPath(folder.path)}, so nothing could differ. Name an earlier version: a copy of the folder, or a git ref such as HEAD.`,
    );
  }
  return files.map((file) => ({
    ...file,
    absolutePath: join(folder.path, relative(other, file.absolutePath)),
  }));
}

function readFolderAtRef(
  ref: string,
  folder: LexiconFolder,
  mayBeCompared: (file: JsonFile) => boolean,
): JsonFile[] {
  const snapshot = readJsonAtRef(folder.path, ref);
  if (!snapshot) {
    throw new UsageError(
      `${ref} is neither a folder nor a git ref that can be read from ${toDisplayPath(folder.path)}. In CI, fetch the ref first.`,
    );
  }
  // A path whose content the commit does not hold can be skipped only if it clearly has no compared lexicon.
  const missing = snapshot.unavailable.filter(({ path }) => {
    const currentFiles = folder.files.filter(
      ({ absolutePath }) => !isOutside(relative(path, absolutePath)),
    );
    return currentFiles.length ? currentFiles.some(mayBeCompared) : !tryStat(path)?.isFile();
  });
  if (missing.length === 0) return snapshot.files;
  const lines = missing.map(({ path, reason }) => `${toDisplayPath(path)}: ${reason}.`);
  throw new UserError(
    `Nothing was compared, because ${ref} does not hold all of the folder. Commit these, or compare with a copy of the folder.\n${lines.join("\n")}`,
  );
}
