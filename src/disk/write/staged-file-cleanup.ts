/** Names the temporary files of atomic writes, and makes sure that none is left behind. */

import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";

const TEMPORARY_NAME = /^\.tsp-lexicon-(\d+)-\d+\.tmp$/;
/** No write takes this long, so an older file is left over even if its process id is in use again. */
const MAX_AGE_MS = 10 * 60_000;
/** Windows cannot raise SIGHUP again. */
const SIGNALS: NodeJS.Signals[] =
  process.platform === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP"];

let counter = 0;
let stopTimer: NodeJS.Immediate | undefined;

export function nextTemporaryPath(folder: string): string {
  return join(folder, `.tsp-lexicon-${process.pid}-${counter++}.tmp`);
}

/** Makes Ctrl+C wait until the current synchronous work is done. Without a listener, Node dies at once. */
export function deferInterrupts(): void {
  if (stopTimer) clearImmediate(stopTimer);
  else for (const signal of SIGNALS) process.prependListener(signal, onInterrupt);
  // The event loop must poll once in between, or a signal that is waiting would be dropped.
  stopTimer = setImmediate(() => (stopTimer = setImmediate(stopListening)));
}

function stopListening(): void {
  clearImmediate(stopTimer);
  stopTimer = undefined;
  for (const signal of SIGNALS) process.off(signal, onInterrupt);
}

function onInterrupt(signal: NodeJS.Signals): void {
  stopListening();
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/** Removes the temporary files that a killed process or a power cut left in these folders. */
export function removeLeftovers(folders: string[]): void {
  for (const folder of new Set(folders)) {
    try {
      for (const name of readdirSync(folder))
        if (isLeftover(folder, name)) rmSync(join(folder, name));
    } catch {
      // The folder is new, or read-only. Neither is a reason to stop.
    }
  }
}

function isLeftover(folder: string, name: string): boolean {
  const pid = TEMPORARY_NAME.exec(name)?.[1];
  if (pid === undefined) return false;
  const age = Date.now() - statSync(join(folder, name)).mtimeMs;
  return age > MAX_AGE_MS || !isOtherRunningProcess(Number(pid));
}

function isOtherRunningProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
