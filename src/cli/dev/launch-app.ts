import type { ChildProcess } from "node:child_process";
import { constants } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { describeError } from "../../common/describe-error.js";
import { spawn } from "../../disk/spawn.js";
import { PACKAGE_ROOT } from "../../project/package-info.js";
import { printError, printNote } from "../terminal/output.js";
import { ProcessTree } from "./process-tree.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const CLEANUP_DELAY_MS = 2000;
const SETTLE_MS = 100;
const SHUTDOWN_TIMEOUT_MS = 10_000;
const EXIT_COMMAND_NOT_FOUND = 127;

/** Runs the user's command against the sandbox, and returns its exit code as a shell would. */
export async function runApp(
  [program = "", ...args]: string[],
  settings: { PDS_URL: string },
): Promise<number> {
  const preload = pathToFileURL(join(PACKAGE_ROOT, "dist/sandbox/preload.js")).href;
  const env = {
    ...process.env,
    ...settings,
    TSP_LEXICON_SANDBOX: settings.PDS_URL,
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} --import=${preload}`.trim(),
  };
  const child = spawn(program, args, { env, stdio: "inherit" });
  const tree = new ProcessTree(child.pid);
  let isStopping = false;
  const forwardSignal = (signal: NodeJS.Signals): void => {
    isStopping = true;
    tree.refresh();
    // The whole process group may have had the signal, as after Ctrl+C, and a second one would interrupt the app's cleanup.
    const delay = signal === "SIGINT" && process.stdin.isTTY ? CLEANUP_DELAY_MS : SETTLE_MS;
    setTimeout(() => {
      if (child.exitCode === null && child.signalCode === null) tree.signal(signal);
    }, delay).unref();
  };
  for (const signal of SIGNALS) process.on(signal, forwardSignal);
  try {
    const exitCode = await waitForExitCode(child, program);
    // A signal to the whole group may end the command before it reaches us.
    if (child.signalCode) await sleep(SETTLE_MS);
    // npm exits at once on a signal, while the app that it started may still be using the sandbox.
    if (isStopping && !(await tree.waitForExit(SHUTDOWN_TIMEOUT_MS))) {
      printNote(
        `The app was still running ${SHUTDOWN_TIMEOUT_MS / 1000} seconds after ${program} exited, so it was killed.`,
      );
      tree.signal("SIGKILL");
    }
    return exitCode;
  } finally {
    tree.stopTracking();
    for (const signal of SIGNALS) process.off(signal, forwardSignal);
  }
}

function waitForExitCode(child: ChildProcess, program: string): Promise<number> {
  return new Promise((resolve) => {
    child.on("exit", (code, signal) =>
      resolve(code ?? 128 + (signal ? constants.signals[signal] : 0)),
    );
    child.on("error", (error) => {
      printError(
        `Could not run ${program}: ${describeError(error)}. After --, give a program and then its arguments.`,
      );
      resolve(EXIT_COMMAND_NOT_FOUND);
    });
  });
}

const URL_OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer" };

/** Errors are ignored, since the address has been printed too. */
export function openInBrowser(url: string): void {
  const program = URL_OPENERS[process.platform] ?? "xdg-open";
  spawn(program, [url], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}
