import { vi } from "vitest";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Runs `work` with the date moved by `offset` milliseconds. This also affects an in-process sandbox. */
export async function withClockMoved(offset, work) {
  vi.setSystemTime(Date.now() + offset);
  try {
    return await work();
  } finally {
    vi.useRealTimers();
  }
}
