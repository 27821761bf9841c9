import { spawn } from "node:child_process";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../project/own-package.js";
import type { Facts } from "../cache/stored-build.js";
import { REPORT_INPUTS } from "./report-inputs.js";

export interface ChildBuild {
  isBuilt: boolean;
  /** Empty if the output was inherited. */
  stderr: string;
  /** Undefined if the process died before it reported them. */
  inputs?: Facts;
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
      env: { ...process.env, [REPORT_INPUTS]: "1" },
    },
  );
  const result: ChildBuild = { isBuilt: false, stderr: "" };
  child.stderr?.setEncoding("utf8").on("data", (text: string) => (result.stderr += text));
  child.on("message", (inputs) => (result.inputs = inputs as Facts));
  return new Promise((resolve) => {
    child.on("error", () => resolve(result));
    child.on("close", (code) => resolve({ ...result, isBuilt: code === 0 }));
  });
}
