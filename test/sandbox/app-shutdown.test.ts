import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { CLI, project } from "../support/project.js";
import { LEXICONS, PATIENCE } from "../support/sandbox.js";

// Like npm, this exits at once on SIGTERM. The app waits for that before it calls the sandbox.
const LAUNCHER =
  'require("child_process").spawn(process.execPath, ["app.mjs"], { stdio: "inherit" });';
const APP = `import fs from "node:fs";
  import { setTimeout as sleep } from "node:timers/promises";
  const parent = process.ppid;
  const timer = setInterval(() => {}, 1000);
  process.once("SIGTERM", async () => {
    while (process.ppid === parent) await sleep(10);
    await sleep(300);
    const { status } = await fetch(process.env.PDS_URL + "/xrpc/com.atproto.server.describeServer");
    fs.writeFileSync("status", String(status));
    clearInterval(timer);
  });
  // dev finds the app by polling.
  setTimeout(() => console.log("The app is up"), 2500);`;

test.each([
  ["dev", 1],
  ["dev's process group", -1],
])(
  "on SIGTERM to %s, the sandbox stays up until an app behind a launcher has shut down",
  async (_, sign) => {
    const app = project({ ...LEXICONS, "launcher.cjs": LAUNCHER, "app.mjs": APP });
    const args = [CLI, "dev", "--port", "0", "--memory", "--", process.execPath, "launcher.cjs"];
    const child = spawn(process.execPath, args, { cwd: app.dir, detached: true });
    let output = "";
    child.stdout.on("data", (text) => (output += text));
    await expect.poll(() => output, PATIENCE).toContain("The app is up");
    process.kill(sign * child.pid, "SIGTERM");
    expect(await once(child, "exit")).toEqual([143, null]);
    expect(app.read("status")).toBe("200");
  },
);
