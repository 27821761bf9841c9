import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

/** A line for each process: its number, and its parent's. */
function processes(): string[] {
  if (process.platform !== "linux")
    return spawnSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).stdout.split("\n");
  return readdirSync("/proc").flatMap((pid) => {
    try {
      return /^\d+$/.test(pid)
        ? `${pid} ${readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)?.split(" ")[1]}`
        : [];
    } catch {
      return [];
    }
  });
}

/** npm and shells do not pass a signal on, and a process group of its own would cost the command its terminal. */
export function signalTree(root: number, signal: NodeJS.Signals): void {
  if (process.platform === "win32")
    return void spawnSync("taskkill", ["/pid", String(root), "/t", "/f"]);
  const pairs = processes().map((line) => line.trim().split(/\s+/).map(Number));
  const tree = new Set([root]);
  for (const member of tree)
    for (const [pid, parent] of pairs) if (pid && parent === member) tree.add(pid);
  for (const pid of tree) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended.
    }
  }
}
