import { vi } from "vitest";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Runs `work` with the date moved by `offset` milliseconds, for a sandbox in this process too. */
export async function withClockMoved(offset, work) {
  vi.setSystemTime(Date.now() + offset);
  try {
    return await work();
  } finally {
    vi.useRealTimers();
  }
}
