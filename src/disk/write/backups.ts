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
const FEW = 5;

type Change = Resolved<Write | Deletion>;
/** A change, with the bytes that it is about to replace or delete. */
type Displaced = Change & { bytes: Buffer };

export class Backups {
  /** The state of each file when it was read. */
  private readonly stamps = new Map<string, string | undefined>();

  constructor(
    private readonly root: string,
    private readonly receipts: Receipts,
    private readonly tell: (message: string) => void,
  ) {}

  /** No heuristics here: a file gets a backup unless the tool wrote those bytes or git has them. */
  keep(changes: Change[]): void {
    const unknown = changes
      .flatMap((change) => this.read(change) ?? [])
      .filter((file) => file.loss || !(this.isOwnOutput(file) || isUnchanged(file)));
    const committed = heldByGit(
      unknown.filter(({ loss }) => !loss),
      (_, bytes) => digestOfBytes(bytes),
    );
    const copies = storeCopies(
      this.root,
      unknown.filter((file) => !committed.has(file)),
    );
    for (const note of describe(copies.filter((copy) => this.deservesNote(copy)))) this.tell(note);
  }

  /** An editor may save a file while the others are being backed up and replaced. */
  keepIfChanged(change: Change): void {
    if (stampOf(change.real) !== this.stamps.get(change.real)) this.keep([change]);
  }

  private isOwnOutput({ bytes, isUserFile }: Displaced): boolean {
    return !isUserFile && this.receipts.wasWritten(bytes);
  }

  private read(change: Change): Displaced | undefined {
    const stamp = stampOf(change.real);
    this.stamps.set(change.real, stamp);
    try {
      return stamp === undefined ? undefined : { ...change, bytes: readFileSync(change.real) };
    } catch (error) {
      throw refusal("back up", change.path, describeError(error));
    }
  }

  /** This may guess, since a wrong guess costs only a note. */
  private deservesNote(file: Displaced): boolean {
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
function stampOf(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : undefined;
}

function isUnchanged(file: Displaced): boolean {
  return "content" in file && digestOfBytes(file.bytes) === digestOfBytes(file.content);
}

/** Whether all the words and punctuation of `before` are still there, in order. */
function onlyAdds(before: string, after: string): boolean {
  const tokensOf = (text: string): string[] => text.match(/\w+|\S/g) ?? [];
  const wanted = tokensOf(before);
  let found = 0;
  for (const token of tokensOf(after)) if (token === wanted[found]) found++;
  return found === wanted.length;
}

function describe(copies: Copy<Displaced>[]): string[] {
  const explained = copies.flatMap(({ loss, copy }) => loss?.describe(copy) ?? []);
  const rest = copies.filter(({ loss }) => !loss);
  const [first] = rest;
  if (!first || rest.length <= FEW) {
    const notes = rest.map(
      ({ path, copy }) =>
        `What ${shownPath(path)} held is not in git, so a copy is in ${shownPath(copy)}`,
    );
    return [...explained, ...notes];
  }
  const isOneFolder = rest.every(({ folder }) => folder === first.folder);
  const place = shownPath(isOneFolder ? first.folder : dirname(first.folder));
  const names = listSome(
    rest.map(({ path }) => shownPath(path)),
    FEW,
  );
  return [
    ...explained,
    `What ${count(rest.length, "file")} held is not in git, so copies are in ${place}: ${names}.`,
  ];
}
