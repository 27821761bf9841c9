import { count, listSome } from "../../common/text.js";
import { causeOf } from "../../disk/errors.js";
import type { DamagedRange, LogEntry } from "../../disk/gate/append-log.js";
import type { SandboxFolder } from "../../disk/gate/sandbox-folder.js";
import { shownPath } from "../../disk/read.js";
import type { Accounts } from "../accounts.js";
import type { Activity } from "../activity.js";
import type { Entry } from "./entries.js";
import { restoreEntries } from "./recovery.js";
import { Store } from "./store.js";

/** Replays the folder's log. If that is damaged, every whole entry is restored and the damaged bytes are kept. */
export async function openStore(
  accounts: Accounts,
  activity: Activity,
  folder: SandboxFolder | undefined,
): Promise<Store> {
  const store = new Store(activity, folder);
  if (folder) {
    const damage: DamagedRange[] = [];
    const afterDamage: LogEntry[] = [];
    for (const part of folder.contents()) {
      if (!("json" in part)) damage.push(part);
      else if (damage.length > 0) afterDamage.push(part);
      else store.apply(part.json as Entry, part.bytes);
    }
    const [first] = damage;
    if (first) {
      const found = describeDamage(folder, damage);
      const outcome =
        afterDamage.length === 0
          ? removeTail(folder, first)
          : await repair(folder, first, store, () =>
              restoreEntries(store, accounts, folder, afterDamage),
            );
      activity.tell("warning", `${found} ${outcome}`);
    }
    store.markBlobsLost(
      [...store.knownBlobs.values()].filter(
        ({ cid, size, isStandIn }) => !isStandIn && folder.sizeOfBlob(cid) !== size,
      ),
    );
  }
  store.initialize();
  return store;
}

function describeDamage(folder: SandboxFolder, damage: DamagedRange[]): string {
  const ranges = damage.map(({ start, end }) => `${count(end - start, "byte")} at byte ${start}`);
  const records = damage.flatMap((range) =>
    [...folder.textOf(range).matchAll(/"collection":"([\w.-]+)","rkey":"([\w.:~-]+)"/g)].map(
      ([, collection, rkey]) => `${collection}/${rkey}`,
    ),
  );
  const lost =
    records.length > 0
      ? `Any write stored there is lost, including changes to ${listSome([...new Set(records)], 10)}.`
      : "Any write stored there is lost.";
  return `The log in ${shownPath(folder.path)} is damaged: ${listSome(ranges)} could not be read. ${lost} Every whole entry was recovered.`;
}

function removeTail(folder: SandboxFolder, tail: DamagedRange): string {
  try {
    folder.moveTailAside(tail);
    return `The damaged bytes are kept in ${shownPath(folder.damagedPath)}.`;
  } catch (error) {
    return `The damaged bytes could not be moved aside: ${causeOf(error)}. Writes fail until that is fixed.`;
  }
}

async function repair(
  folder: SandboxFolder,
  { start }: DamagedRange,
  store: Store,
  restore: () => Promise<void>,
): Promise<string> {
  const logins = store.secret ? "" : " Apps have to log in again.";
  await folder.rewriteFrom(start, restore);
  return `The original log is kept in ${shownPath(folder.damagedPath)}. Events after the damage may have new sequence numbers, so reset your app's cursor.${logins}`;
}
