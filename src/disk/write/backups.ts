/** Decides which files get a backup, and which backups the user is told about. */

import { lstatSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { describeError } from "../../common/describe-error.js";
import { count, listSome } from "../../common/text.js";
import { digestOfBytes, digestOfText } from "../digest.js";
import { heldByGit } from "../git/committed.js";
import { shownPath } from "../read.js";
import { storeCopies, type Copy } from "./copies.js";
import { refusal } from "./destinations.js";
import type { Deletion, Resolved, Write } from "./plan.js";
import type { Receipts } from "./receipts.js";

/** Past this many, backups are listed in one note. */
const MAX_SEPARATE_NOTES = 5;

type Change = Resolved<Write | Deletion>;
/** A change, with the bytes that it is about to replace or delete. */
type AffectedFile = Change & { bytes: Buffer };

export class Backups {
  /** The inode, size and modification time of each file when it was read. */
  private readonly stamps = new Map<string, string | undefined>();

  constructor(
    private readonly root: string,
    private readonly receipts: Receipts,
    private readonly onNote: (message: string) => void,
  ) {}

  /** No heuristics here: a file gets a backup unless the tool wrote those bytes or git has them. */
  keep(changes: Change[]): void {
    const atRisk = changes
      .flatMap((change) => this.read(change) ?? [])
      .filter((file) => file.loss || !(this.isOwnOutput(file) || isUnchanged(file)));
    const committed = heldByGit(
      atRisk.filter(({ loss }) => !loss),
      (_, bytes) => digestOfBytes(bytes),
    );
    const backups = storeCopies(
      this.root,
      atRisk.filter((file) => !committed.has(file)),
    );
    for (const note of formatNotes(backups.filter((backup) => this.deservesNote(backup))))
      this.onNote(note);
  }

  /** An editor may save a file while the others are being backed up and replaced. */
  keepIfChanged(change: Change): void {
    if (getStamp(change.realPath) !== this.stamps.get(change.realPath)) this.keep([change]);
  }

  private isOwnOutput({ bytes, isUserFile }: AffectedFile): boolean {
    return !isUserFile && this.receipts.wasWritten(bytes);
  }

  private read(change: Change): AffectedFile | undefined {
    const stamp = getStamp(change.realPath);
    this.stamps.set(change.realPath, stamp);
    try {
      return stamp === undefined ? undefined : { ...change, bytes: readFileSync(change.realPath) };
    } catch (error) {
      throw refusal("back up", change.path, describeError(error));
    }
  }

  /** This may use heuristics, since a wrong guess costs only a note. */
  private deservesNote(file: AffectedFile): boolean {
    const { path, bytes, loss, isUserFile } = file;
    if (loss) return true;
    if (bytes.toString().trim() === "") return false;
    if (!isUserFile && this.receipts.isRecognized(path, bytes)) return false;
    if (!("content" in file)) return true;
    if (digestOfText(path, bytes) === digestOfText(path, file.content)) return false;
    return !(isUserFile && onlyAdds(bytes.toString(), Buffer.from(file.content).toString()));
  }
}

/** Undefined unless there is a regular file. Deleting a link loses no content. */
function getStamp(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : undefined;
}

function isUnchanged(file: AffectedFile): boolean {
  return "content" in file && digestOfBytes(file.bytes) === digestOfBytes(file.content);
}

/** Whether all the words and punctuation of `before` are still there, in order. */
function onlyAdds(before: string, after: string): boolean {
  const tokenize = (text: string): string[] => text.match(/\w+|\S/g) ?? [];
  const expected = tokenize(before);
  let found = 0;
  for (const token of tokenize(after)) if (token === expected[found]) found++;
  return found === expected.length;
}

function formatNotes(backups: Copy<AffectedFile>[]): string[] {
  const lostEditNotes = backups.flatMap(({ loss, backupPath }) => loss?.describe(backupPath) ?? []);
  const rest = backups.filter(({ loss }) => !loss);
  const [first] = rest;
  if (!first || rest.length <= MAX_SEPARATE_NOTES) {
    const notes = rest.map(
      ({ path, backupPath }) =>
        `What ${shownPath(path)} held is not in git, so a copy is in ${shownPath(backupPath)}`,
    );
    return [...lostEditNotes, ...notes];
  }
  const isOneFolder = rest.every(({ folder }) => folder === first.folder);
  const location = shownPath(isOneFolder ? first.folder : dirname(first.folder));
  const names = listSome(
    rest.map(({ path }) => shownPath(path)),
    MAX_SEPARATE_NOTES,
  );
  return [
    ...lostEditNotes,
    `What ${count(rest.length, "file")} held is not in git, so copies are in ${location}: ${names}.`,
  ];
}
