import { describeError } from "../../common/describe-error.js";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import { toDisplayPath } from "../../disk/paths.js";
import type { Accounts } from "../accounts.js";
import type { ActivityLog } from "../activity-log.js";
import type { DamagedRange, LogEntry } from "../storage/append-log.js";
import type { DataFolder } from "../storage/data-folder.js";
import { LOG_VERSION, type StoreEntry } from "./log-entries.js";
import { restoreEntries } from "./log-recovery.js";
import { Store } from "./store.js";

interface LogDamage extends DamagedRange {
  /** `stale` is a run of intact entries that are older than those before them. `missing` is an empty range where a commit should be. */
  kind: "unreadable" | "stale" | "missing";
}

/** Replays the folder's log. If it is damaged, every intact entry is restored and the damaged bytes are kept. */
export async function openStore(
  accounts: Accounts,
  activity: ActivityLog,
  folder: DataFolder | undefined,
): Promise<Store> {
  const store = new Store(activity, folder);
  if (folder) {
    const { damage, afterDamage } = replay(store, folder);
    const [first] = damage;
    if (first) {
      const description = describeDamage(folder, damage);
      const outcome =
        afterDamage.length === 0
          ? removeTail(folder, { start: first.start, end: (damage.at(-1) ?? first).end })
          : await repair(folder, first, store, () =>
              restoreEntries(store, accounts, folder, afterDamage),
            );
      activity.log("warning", `${description} ${outcome}`);
    }
    store.markBlobsLost(
      [...store.knownBlobs.values()].filter(
        ({ cid, size, isStandIn }) => !isStandIn && folder.getBlobSize(cid) !== size,
      ),
    );
  }
  store.initialize();
  return store;
}

/** Applies the entries up to the first damage, and returns the usable ones after it. */
function replay(
  store: Store,
  folder: DataFolder,
): { damage: LogDamage[]; afterDamage: LogEntry[] } {
  const damage: LogDamage[] = [];
  const afterDamage: LogEntry[] = [];
  const revs = new Map<string, string>();
  let hasStarted = false;
  let isStale = false;
  for (const part of folder.contents()) {
    if (!("json" in part)) {
      damage.push({ ...part, kind: "unreadable" });
      continue;
    }
    const { start, end } = part;
    const entry = part.json as StoreEntry;
    // Logins and blobs have no revision, so they count as stale when they follow a stale entry.
    if (entry.kind === "commit") isStale = entry.rev <= (revs.get(entry.did) ?? "");
    else if (entry.kind === "start") isStale = hasStarted && entry.version === LOG_VERSION;
    if (isStale) {
      const last = damage.at(-1);
      if (last?.kind === "stale" && last.end === start) last.end = end;
      else damage.push({ start, end, kind: "stale" });
      continue;
    }
    hasStarted ||= entry.kind === "start";
    if (entry.kind === "commit") {
      if (damage.length === 0 && entry.since && entry.since !== revs.get(entry.did))
        damage.push({ start, end: start, kind: "missing" });
      revs.set(entry.did, entry.rev);
    }
    if (damage.length > 0) afterDamage.push(part);
    else store.apply(entry, part.bytes);
  }
  return { damage, afterDamage };
}

function describeDamage(folder: DataFolder, damage: LogDamage[]): string {
  const filterByKind = (kind: LogDamage["kind"]): LogDamage[] =>
    damage.filter((each) => each.kind === kind);
  const unreadable = filterByKind("unreadable");
  const stale = filterByKind("stale");
  const [missing] = filterByKind("missing");
  const formatRanges = (ranges: LogDamage[]): string =>
    formatTruncatedList(
      ranges.map(({ start, end }) => `${pluralize(end - start, "byte")} at byte ${start}`),
    );
  const records = unreadable.flatMap((range) =>
    [
      ...folder.readDamagedText(range).matchAll(/"collection":"([\w.-]+)","rkey":"([\w.:~-]+)"/g),
    ].map(([, collection, rkey]) => `${collection}/${rkey}`),
  );
  const including =
    records.length > 0
      ? `, including changes to ${formatTruncatedList([...new Set(records)], 10)}`
      : "";
  return [
    `The log in ${toDisplayPath(folder.path)} is damaged:`,
    missing &&
      `1 or more commits are missing before byte ${missing.start}, and their writes are lost.`,
    unreadable.length > 0 &&
      `${formatRanges(unreadable)} could not be read. Any write stored there is lost${including}.`,
    stale.length > 0 &&
      `${formatRanges(stale)} held entries older than those before them, which were skipped.`,
    `Every ${stale.length > 0 ? "other " : ""}whole entry was recovered.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function removeTail(folder: DataFolder, tail: DamagedRange): string {
  try {
    folder.moveTailAside(tail);
    return `The damaged bytes are kept in ${toDisplayPath(folder.damagedPath)}.`;
  } catch (error) {
    return `The damaged bytes could not be moved aside: ${describeError(error)}. Writes fail until that is fixed.`;
  }
}

async function repair(
  folder: DataFolder,
  { start }: DamagedRange,
  store: Store,
  restore: () => Promise<void>,
): Promise<string> {
  const logins = store.secret ? "" : " Apps have to log in again.";
  await folder.rewriteFrom(start, restore);
  return `The original log is kept in ${toDisplayPath(folder.damagedPath)}. Events after the damage may have new sequence numbers, so reset your app's cursor.${logins}`;
}
