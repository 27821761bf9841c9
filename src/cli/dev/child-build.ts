import { spawn } from "node:child_process";
import { join } from "node:path";
import type { Facts } from "../../project/cache/stored-build.js";
import type { BuildRequest } from "../../project/compile/request.js";
import { PACKAGE_ROOT } from "../../project/own-package.js";
import { REPORT_INPUTS } from "../watch/report-inputs.js";

export interface ChildBuild {
  isBuilt: boolean;
  stderr: string;
  /** Undefined if the process died before it could say. */
  inputs?: Facts;
}

/** Runs `compile` in another process, so that the sandbox stays small and keeps responding. */
export function buildInChild(request: BuildRequest, signal: AbortSignal): Promise<ChildBuild> {
  const args = request.options.namespaces
    ? []
    : [...(request.claimed?.written ?? []), "--lexicons", request.folder];
  const child = spawn(
    process.execPath,
    [join(PACKAGE_ROOT, "bin/tsp-lexicon.js"), "compile", ...args],
    {
      signal,
      stdio: ["ignore", "ignore", "pipe", "ipc"],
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
