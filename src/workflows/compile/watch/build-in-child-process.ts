import { spawn } from "node:child_process";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../project/package-info.js";
import type { InputSnapshot } from "../cache/cached-build.js";
import { REPORT_INPUTS_ENV } from "./report-inputs-to-parent.js";

export interface ChildBuild {
  isBuilt: boolean;
  /** Empty if the output was inherited. */
  stderr: string;
  /** Undefined if the process died before it reported them. */
  inputs?: InputSnapshot;
}

/** Runs `compile` with these arguments in another process. */
export function buildInChild(
  args: string[],
  output: "inherit" | "capture",
  signal: AbortSignal,
): Promise<ChildBuild> {
  const child = spawn(
    process.execPath,
    [join(PACKAGE_ROOT, "bin/tsp-lexicon.js"), "compile", ...args],
    {
      signal,
      stdio: output === "inherit" ? ["ignore", 1, 2, "ipc"] : ["ignore", "ignore", "pipe", "ipc"],
      env: { ...process.env, [REPORT_INPUTS_ENV]: "1" },
    },
  );
  const result: ChildBuild = { isBuilt: false, stderr: "" };
  child.stderr?.setEncoding("utf8").on("data", (text: string) => (result.stderr += text));
  child.on("message", (inputs) => (result.inputs = inputs as InputSnapshot));
  return new Promise((resolve) => {
    child.on("error", () => resolve(result));
    child.on("close", (code) => resolve({ ...result, isBuilt: code === 0 }));
  });
}
