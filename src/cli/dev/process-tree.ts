import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 50;
const MAX_POLL_MS = 2000;

/**
 * A process and its descendants, which must be signalled one by one, because npm and shells do not forward signals.
 * A separate process group would do that too, but would detach the command from the terminal.
 */
export class ProcessTree {
  private readonly pids: Set<number>;

  private timer?: NodeJS.Timeout;

  /** @param rootPid Undefined if the process could not be started. */
  constructor(private readonly rootPid: number | undefined) {
    this.pids = new Set(rootPid === undefined ? [] : [rootPid]);
    this.track(POLL_MS);
  }

  /** A process cannot be traced once its parent has exited, so the tree is polled, most often while the app starts. */
  private track(delayMs: number): void {
    this.timer = setTimeout(() => {
      this.refresh();
      this.track(Math.min(delayMs * 1.2, MAX_POLL_MS));
    }, delayMs).unref();
  }

  stopTracking(): void {
    clearTimeout(this.timer);
  }

  /** Adds new descendants, and forgets those that have exited. */
  refresh(): void {
    const parents = listParentsByPid();
    for (const member of this.pids) {
      if (!parents.has(member)) this.pids.delete(member);
      for (const [pid, parent] of parents) if (parent === member) this.pids.add(pid);
    }
  }

  signal(signal: NodeJS.Signals): void {
    if (process.platform === "win32")
      return void spawnSync("taskkill", ["/pid", String(this.rootPid), "/t", "/f"]);
    this.refresh();
    for (const pid of this.pids) {
      try {
        process.kill(pid, signal);
      } catch {
        // The process has already exited.
      }
    }
  }

  /** Returns false if a process is still running after the timeout. */
  async waitForExit(timeoutMs: number): Promise<boolean> {
    const deadline = performance.now() + timeoutMs;
    this.refresh();
    while (this.pids.size > 0 && performance.now() < deadline) {
      await sleep(POLL_MS);
      this.refresh();
    }
    return this.pids.size === 0;
  }
}

/** Zombies are left out, since in a container nothing may ever collect them. Empty on Windows. */
function listParentsByPid(): Map<number, number> {
  const parents = new Map<number, number>();
  for (const line of listProcesses()) {
    const [pid, state, parent] = line.trim().split(/\s+/);
    if (state && !state.startsWith("Z")) parents.set(Number(pid), Number(parent));
  }
  return parents;
}

/** Returns a line for each process, which starts with its id, its state and its parent's id. */
function listProcesses(): string[] {
  if (process.platform === "win32") return [];
  if (process.platform !== "linux")
    return (
      spawnSync("ps", ["-A", "-o", "pid=,stat=,ppid="], { encoding: "utf8" }).stdout?.split("\n") ??
      []
    );
  return readdirSync("/proc").flatMap((pid) => {
    if (!/^\d+$/.test(pid)) return [];
    try {
      return `${pid} ${readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)}`;
    } catch {
      return [];
    }
  });
}
