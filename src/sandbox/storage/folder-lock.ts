/**
 * A lock on a folder that ends with its process. Each contender first creates a claim file of its own and then looks
 * for other claims, so two can never both win. A claim is an empty file, which can be created on a full disk.
 */

import { randomBytes } from "node:crypto";
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { uptime } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { listenOnSocket, probeSocket, removeSocket } from "./lock-socket.js";

/** `lock-v1-<id>-<boot time, or 0 without a socket>-<process id>`. The process id is only for messages. */
const CLAIM = /^lock-v1-(\w+)-(\d+)-(\d+)$/;
/** The lock file of version 0.2. It holds a process id and, on Linux, that process's start time. */
const LEGACY_LOCK = "lock";
const ATTEMPTS = 4;
const HEARTBEAT_MS = { interval: 500, wait: 4000, expired: 60_000 };

export class FolderLock {
  /** Whether a previous holder was only presumed dead, and so may still have files open. */
  isPreviousHolderPossiblyAlive = false;
  private readonly claim: string;
  private readonly heartbeat: NodeJS.Timeout;

  private constructor(
    private readonly folder: string,
    private readonly id: string,
    private readonly stopListening?: () => void,
  ) {
    this.claim = join(folder, `lock-v1-${id}-${stopListening ? getBootTime() : 0}-${process.pid}`);
    this.heartbeat = setInterval(() => touch(this.claim), HEARTBEAT_MS.interval).unref();
  }

  /** Returns the lock, or the id of the process that holds it. */
  static async take(folder: string): Promise<FolderLock | { pid: string }> {
    for (let attempt = 1; ; attempt++) {
      const id = randomBytes(6).toString("hex");
      const lock = new FolderLock(folder, id, await listenOnSocket(folder, id));
      let pid: string | undefined;
      try {
        writeFileSync(lock.claim, "");
        pid = lock.findLegacyHolder() ?? (await lock.findOtherHolder());
      } catch (error) {
        lock.release();
        throw error;
      }
      if (pid === undefined) return lock;
      lock.release();
      if (attempt === ATTEMPTS) return { pid };
      // Two contenders that start together both withdraw, so each waits a different time.
      await sleep(Math.random() * 100);
    }
  }

  /** False once another process has taken over. Check it before every write. */
  get isHeld(): boolean {
    return existsSync(this.claim) && !existsSync(join(this.folder, LEGACY_LOCK));
  }

  release(): void {
    clearInterval(this.heartbeat);
    rmSync(this.claim, { force: true });
    this.stopListening?.();
    removeSocket(this.folder, this.id);
  }

  /** Also removes the claims of dead processes. */
  private async findOtherHolder(): Promise<string | undefined> {
    for (const name of readdirSync(this.folder)) {
      const [, id, boot, pid] = CLAIM.exec(name) ?? [];
      if (!id || id === this.id) continue;
      const path = join(this.folder, name);
      const liveness = await probeSocket(this.folder, id);
      if (liveness === "alive") return pid;
      // A socket of another kernel, such as a virtual machine's, refuses connections even while its process runs.
      if (liveness === "unknown" || Math.abs(Number(boot) - getBootTime()) > 2) {
        if (await hasHeartbeat(path)) return pid;
        this.isPreviousHolderPossiblyAlive ||= existsSync(path);
      }
      rmSync(path, { force: true });
      removeSocket(this.folder, id);
    }
    return undefined;
  }

  /** Process ids are reused, so the process's start time must match too. */
  private findLegacyHolder(): string | undefined {
    const path = join(this.folder, LEGACY_LOCK);
    if (!existsSync(path)) return undefined;
    const [pid, startTime] = readOrEmpty(path).split(" ");
    const status =
      readOrEmpty(`/proc/${Number(pid)}/stat`)
        .split(") ")
        .at(-1)
        ?.split(" ") ?? [];
    if (startTime && startTime === status[19] && status[0] !== "Z") return pid;
    rmSync(path, { force: true });
    this.isPreviousHolderPossiblyAlive = true;
    return undefined;
  }
}

/** In seconds. It distinguishes this kernel from another one, and from this machine before a reboot. */
function getBootTime(): number {
  return Math.round(Date.now() / 1000 - uptime());
}

async function hasHeartbeat(path: string): Promise<boolean> {
  const getModifiedTime = (): number | undefined =>
    statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  const first = getModifiedTime();
  if (first === undefined || Date.now() - first > HEARTBEAT_MS.expired) return false;
  for (let waited = 0; waited < HEARTBEAT_MS.wait; waited += 100) {
    await sleep(100);
    const latest = getModifiedTime();
    if (latest !== first) return latest !== undefined;
  }
  return false;
}

function touch(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // The claim was removed, which the next write reports.
  }
}

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
