/** Decides which files get a backup, and which backups the user is told about. */

import { lstatSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { describeError } from "../../common/describe-error.js";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import { digestIgnoringFormatting, digestIgnoringLineEndings } from "../digest.js";
import { findCommittedFiles } from "../git/work-tree.js";
import { toDisplayPath } from "../paths.js";
import { retryWhileLocked } from "../retry-while-locked.js";
import { storeBackups, type StoredBackup } from "./backup-store.js";
import { nothingChangedError } from "./check-destinations.js";
import type { OutputHistory } from "./output-history.js";
import type { FileDeletion, FileWrite, Resolved } from "./write-plan.js";

/** Past this many, backups are listed in one note. */
const MAX_SEPARATE_NOTES = 5;

type Change = Resolved<FileWrite | FileDeletion>;
/** A change, with the bytes that it is about to replace or delete. */
type AffectedFile = Change & { bytes: Buffer };

export class Backups {
  /** The inode, size and modification time of each file when it was read. */
  private readonly stamps = new Map<string, string | undefined>();

  constructor(
    private readonly root: string,
    private readonly history: OutputHistory,
    private readonly onNote: (message: string) => void,
  ) {}

  /** No heuristics here: a file gets a backup unless the tool wrote those bytes or git has them. */
  backUp(changes: Change[]): void {
    const atRisk = changes
      .flatMap((change) => this.read(change) ?? [])
      .filter((file) => file.loss || !(this.isOwnOutput(file) || isUnchanged(file)));
    const committed = findCommittedFiles(
      atRisk.filter(({ loss }) => !loss),
      (_, bytes) => digestIgnoringLineEndings(bytes),
    );
    const backups = storeBackups(
      this.root,
      atRisk.filter((file) => !committed.has(file)),
    );
    for (const note of formatNotes(backups.filter((backup) => this.shouldNotify(backup))))
      this.onNote(note);
  }

  /** An editor may save a file while the others are being backed up and replaced. */
  backUpIfChanged(change: Change): void {
    if (getStamp(change.realPath) !== this.stamps.get(change.realPath)) this.backUp([change]);
  }

  private isOwnOutput({ bytes, isUserFile }: AffectedFile): boolean {
    return !isUserFile && this.history.wasWritten(bytes);
  }

  private read(change: Change): AffectedFile | undefined {
    const stamp = getStamp(change.realPath);
    this.stamps.set(change.realPath, stamp);
    try {
      return stamp === undefined
        ? undefined
        : { ...change, bytes: retryWhileLocked(() => readFileSync(change.realPath)) };
    } catch (error) {
      throw nothingChangedError("back up", change.path, describeError(error));
    }
  }

  /** This may use heuristics, since a wrong guess costs only a note. */
  private shouldNotify(file: AffectedFile): boolean {
    const { path, bytes, loss, isUserFile } = file;
    if (loss) return true;
    if (bytes.toString().trim() === "") return false;
    if (!isUserFile && this.history.isRecognized(path, bytes)) return false;
    if (!("content" in file)) return true;
    if (digestIgnoringFormatting(path, bytes) === digestIgnoringFormatting(path, file.content))
      return false;
    return !(isUserFile && onlyAdds(bytes.toString(), Buffer.from(file.content).toString()));
  }
}

/** Undefined unless there is a regular file. Deleting a link loses no content. */
function getStamp(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : undefined;
}

function isUnchanged(file: AffectedFile): boolean {
  return (
    "content" in file &&
    digestIgnoringLineEndings(file.bytes) === digestIgnoringLineEndings(file.content)
  );
}

/** Whether all the words and punctuation of `before` are still there, in order. */
function onlyAdds(before: string, after: string): boolean {
  const tokenize = (text: string): string[] => text.match(/\w+|\S/g) ?? [];
  const expected = tokenize(before);
  let found = 0;
  for (const token of tokenize(after)) if (token === expected[found]) found++;
  return found === expected.length;
}

function formatNotes(backups: StoredBackup<AffectedFile>[]): string[] {
  const lostEditNotes = backups.flatMap(({ loss, backupPath }) => loss?.describe(backupPath) ?? []);
  const rest = backups.filter(({ loss }) => !loss);
  const [first] = rest;
  if (!first || rest.length <= MAX_SEPARATE_NOTES) {
    const notes = rest.map(
      ({ path, backupPath }) =>
        `What ${toDisplayPath(path)} held is not in git, so a copy is in ${toDisplayPath(backupPath)}`,
    );
    return [...lostEditNotes, ...notes];
  }
  const isOneFolder = rest.every(({ folder }) => folder === first.folder);
  const location = toDisplayPath(isOneFolder ? first.folder : dirname(first.folder));
  const names = formatTruncatedList(
    rest.map(({ path }) => toDisplayPath(path)),
    MAX_SEPARATE_NOTES,
  );
  return [
    ...lostEditNotes,
    `What ${pluralize(rest.length, "file")} held is not in git, so copies are in ${location}: ${names}.`,
  ];
}
