/** Running out of heap ends the process and cannot be caught, so large inputs are checked against the limit first. */

import { getHeapSpaceStatistics, getHeapStatistics } from "node:v8";

const MB = 1024 * 1024;

/** The bytes of heap that long-lived data can use. */
export const HEAP_LIMIT = getHeapLimit();

function getHeapLimit(): number {
  const options = [process.env.NODE_OPTIONS ?? "", ...process.execArgv].join(" ");
  const configuredMb = [...options.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  // V8's own figure includes the space for short-lived objects.
  const total = getHeapStatistics().heap_size_limit;
  return Math.min(Number(configuredMb) * MB || total * 0.85, total);
}

export function isHeapNearlyFull(): boolean {
  const used = getHeapSpaceStatistics()
    .filter(({ space_name }) => !space_name.startsWith("new_"))
    .reduce((sum, { space_used_size }) => sum + space_used_size, 0);
  return used > HEAP_LIMIT * 0.92;
}

export function formatHeapAdvice(): string {
  const limit = Math.round(HEAP_LIMIT / MB);
  return `The limit follows Node's heap size (${limit} MB). To raise it, set NODE_OPTIONS=--max-old-space-size=${Math.max(4096, limit * 2)}.`;
}
