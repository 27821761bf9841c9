/** The gate. Every change to a user's files goes through it, so a mistake above it loses nothing. */

import { lstatSync, readFileSync } from "node:fs";
import { Failure } from "../../common/failure.js";
import { digestOfText } from "../digest.js";
import { heldByGit } from "../git/committed.js";
import { noteChange } from "../journal.js";
import { shownPath } from "../read.js";
import { keepCopies, type Displaced } from "./copies.js";
import { checkDeletion, withDestinations } from "./destinations.js";
import type { Deletion, Plan, Write } from "./plan.js";
import { Receipts } from "./receipts.js";
import { changeTogether } from "./replace.js";

/** Of a change, the file that it really falls on. */
type Placed<Change> = Change & { real: string };

/**
 * Checks a whole plan, keeps a copy of whatever it would lose, and only then carries it out.
 * @param tell Is given what the user must know of the copies, before anything is replaced.
 */
export function passGate(plan: Plan, tell: (message: string) => void): void {
  const { root, upToDate = [] } = plan;
  const deletions = (plan.deletions ?? []).map((each) => ({ ...each, real: checkDeletion(each) }));
  const writes = withDestinations(plan.writes);
  refuseClashes(writes);

  const receipts = new Receipts(root);
  for (const { path, content } of upToDate) receipts.add(path, content);
  keepCopies(root, findDisplaced([...deletions, ...writes], receipts)).forEach(tell);
  changeTogether(writes, deletions);

  for (const { path } of deletions) {
    receipts.remove(path);
    noteChange(path, undefined);
  }
  for (const { path, content, isUsers } of writes) {
    if (!isUsers) receipts.add(path, content);
    noteChange(path, content);
  }
  receipts.save();
}

function refuseClashes(writes: Placed<Write>[]): void {
  const first = new Map<string, string>();
  for (const { path, real } of writes) {
    const other = first.get(real);
    if (other !== undefined) {
      throw new Failure(
        `Nothing was written: ${shownPath(other)} and ${shownPath(path)} are one file, and would get different contents. Remove the link between them.`,
      );
    }
    first.set(real, path);
  }
}

/** The files are read here, and not when the plan was made, since someone may have saved one since. */
function findDisplaced(changes: Placed<Write | Deletion>[], receipts: Receipts): Displaced[] {
  const unknown = changes.flatMap((change): Displaced[] => {
    const { path, real, loss } = change;
    if (!lstatSync(real, { throwIfNoEntry: false })?.isFile()) return [];
    const bytes = readFileSync(real);
    const isSafe = !loss && (receipts.has(path, bytes) || losesNothing(change, bytes));
    return isSafe ? [] : [{ path, bytes, loss }];
  });
  const committed = heldByGit(unknown.filter(({ loss }) => !loss));
  return unknown.filter((each) => !committed.has(each));
}

function losesNothing(change: Write | Deletion, bytes: Buffer): boolean {
  const text = bytes.toString();
  if (text.trim() === "") return true;
  if (!("content" in change)) return false;
  const { path, content, isUsers } = change;
  if (digestOfText(path, bytes) === digestOfText(path, content)) return true;
  return isUsers === true && onlyAdds(bytes, Buffer.from(content));
}

function onlyAdds(before: Buffer, after: Buffer): boolean {
  let found = 0;
  for (const byte of after) if (byte === before[found]) found++;
  return found === before.length;
}
