import type { Facts } from "../cache/stored-build.js";

/** `dev` sets this for the builds that it starts. Other parents, such as test runners, expect no message. */
export const REPORT_INPUTS = "TSP_LEXICON_REPORT_INPUTS";

/** Tells `dev` what this build depends on, so that it can watch those files. */
export function reportInputs(getSnapshot: () => Facts): void {
  if (process.env[REPORT_INPUTS] && process.connected) process.send?.(getSnapshot());
}
