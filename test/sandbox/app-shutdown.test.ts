import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { dev, LEXICONS } from "../support/sandbox.js";

// Like npm, this exits at once on SIGTERM. The app waits for that before it calls the sandbox.
const LAUNCHER =
  'require("child_process").spawn(process.execPath, ["app.mjs"], { stdio: "inherit" });';
const APP = `import fs from "node:fs";
  import { setTimeout as sleep } from "node:timers/promises";
  const parent = process.ppid;
  const timer = setInterval(() => {}, 1000);
  process.on("SIGTERM", async () => {
    while (process.ppid === parent) await sleep(10);
    await sleep(300);
    const { status } = await fetch(process.env.PDS_URL + "/xrpc/com.atproto.server.describeServer");
    fs.writeFileSync("status", String(status));
    clearInterval(timer);
  });
  console.log("The app is up");`;

test("on SIGTERM, the sandbox stays up until an app behind a launcher has shut down", async () => {
  const app = project({ ...LEXICONS, "launcher.cjs": LAUNCHER, "app.mjs": APP });
  const { says, stop } = await dev(app, ["--memory", "--", process.execPath, "launcher.cjs"]);
  await says(/The app is up/);
  expect((await stop("SIGTERM")).status).toBe(143);
  expect(app.read("status")).toBe("200");
});
