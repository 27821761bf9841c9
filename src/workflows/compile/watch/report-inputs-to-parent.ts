import type { InputSnapshot } from "../cache/cached-build.js";

/** `dev` sets this for the builds that it starts. Other parents, such as test runners, expect no message. */
export const REPORT_INPUTS_ENV = "TSP_LEXICON_REPORT_INPUTS";

/** Tells `dev` what this build depends on, so that it can watch those files. */
export function reportInputs(getSnapshot: () => InputSnapshot): void {
  if (process.env[REPORT_INPUTS_ENV] && process.connected) process.send?.(getSnapshot());
}
