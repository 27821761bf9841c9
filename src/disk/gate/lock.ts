import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";

/** How long a lock may be empty, between being made and being written. */
const WRITING_MS = 2000;

/** Tells a process from a later one with its number, where the system can. Undefined if it has ended. */
function identityOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return undefined;
  }
  const fields = textOf(`/proc/${pid}/stat`).split(") ").at(-1)?.split(" ") ?? [];
  return fields[0] === "Z" ? undefined : `${pid} ${fields[19] ?? ""}`;
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** Takes a lock that ends with this process, however that ends. Otherwise gives the process that has it. */
export function takeLock(path: string): { release(): void } | { holder: string } {
  for (let tries = 0; ; tries++) {
    try {
      writeFileSync(path, identityOf(process.pid) ?? "", { flag: "wx" });
      return { release: () => rmSync(path, { force: true }) };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
    const written = textOf(path);
    const pid = Number.parseInt(written);
    const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (tries > 2 || (written ? pid > 0 && identityOf(pid) === written : age < WRITING_MS))
      return { holder: pid > 0 ? `process ${pid}` : "another process" };
    if (textOf(path) === written) rmSync(path, { force: true });
  }
}
