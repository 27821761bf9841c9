import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { CLI } from "./project.js";

/** util-linux's `script` gives a program a real terminal. */
export const hasTerminal = spawnSync("script", ["-qec", "true", "/dev/null"]).status === 0;

/** Runs the command on a terminal, and types each answer once its question has appeared. */
export async function onTerminal(cwd, args, dialogue, env = {}) {
  const line = [process.execPath, CLI, ...args].map((arg) => `'${arg}'`).join(" ");
  const child = spawn("script", ["-qec", line, "/dev/null"], {
    cwd,
    env: { ...process.env, TERM: "xterm", NO_COLOR: "", ...env },
  });
  const pending = [...dialogue];
  let [output, unread] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output += text;
    unread += text;
    if (!pending.length || !unread.includes(pending[0][0])) return;
    unread = "";
    child.stdin.write(`${pending.shift()[1]}\r`);
  });
  const [status] = await once(child, "close");
  return { status, output, unanswered: pending };
}
