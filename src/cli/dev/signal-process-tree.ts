import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

/** Returns a "<pid> <parent pid>" line for each process. */
function listProcesses(): string[] {
  if (process.platform !== "linux")
    return spawnSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).stdout.split("\n");
  return readdirSync("/proc").flatMap((pid) => {
    if (!/^\d+$/.test(pid)) return [];
    try {
      const fieldsAfterName = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1);
      return `${pid} ${fieldsAfterName?.split(" ")[1]}`;
    } catch {
      return [];
    }
  });
}

/**
 * Signals a process and all its descendants, because npm and shells do not forward signals.
 * A separate process group would do that too, but would detach the command from the terminal.
 */
export function signalProcessTree(rootPid: number, signal: NodeJS.Signals): void {
  if (process.platform === "win32")
    return void spawnSync("taskkill", ["/pid", String(rootPid), "/t", "/f"]);
  const pairs = listProcesses().map((line) => line.trim().split(/\s+/).map(Number));
  const tree = new Set([rootPid]);
  for (const member of tree)
    for (const [pid, parent] of pairs) if (pid && parent === member) tree.add(pid);
  for (const pid of tree) {
    try {
      process.kill(pid, signal);
    } catch {
      // The process has already exited.
    }
  }
}
