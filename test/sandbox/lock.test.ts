import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { FolderLock } from "../../src/sandbox/storage/folder-lock.js";
import { CLI, project } from "../support/project.js";
import { dev, LEXICONS } from "../support/sandbox.js";

const FOLDER = ".tsp-lexicon/sandbox";
const NAMESPACES = ["--pid", "--net", "--fork", "--mount-proc"];
const hasNamespaces = spawnSync("unshare", [...NAMESPACES, "true"]).status === 0;

async function take(folder) {
  const lock = await FolderLock.take(folder);
  if (lock instanceof FolderLock) onTestFinished(() => lock.release());
  return lock;
}

test.each(["short", "long".repeat(50)])(
  "at most one of several simultaneous attempts gets the lock (%#)",
  async (name) => {
    const folder = project().path(name);
    mkdirSync(folder);
    const locks = await Promise.all([1, 2, 3].map(() => take(folder)));
    const winners = locks.filter((lock) => lock instanceof FolderLock);
    expect(winners.length).toBeLessThanOrEqual(1);
    const holder = winners[0] ?? (await take(folder));
    expect([holder.isHeld, await take(folder)]).toEqual([true, { pid: String(process.pid) }]);
    holder.release();
    expect(readdirSync(folder)).toEqual([]);
  },
);

test.skipIf(process.platform === "win32")(
  "a paused sandbox keeps the lock, and a killed one releases it",
  async () => {
    const app = project(LEXICONS);
    const first = await dev(app);
    first.child.kill("SIGSTOP");
    const whilePaused = await take(app.path(FOLDER));
    first.child.kill("SIGCONT");
    expect([whilePaused, (await first.alice.note("a")).status]).toEqual([
      { pid: String(first.child.pid) },
      200,
    ]);
    await first.stop("SIGKILL");
    expect(await take(app.path(FOLDER))).toMatchObject({
      isHeld: true,
      isPreviousHolderPossiblyAlive: false,
    });
  },
);

test.skipIf(!hasNamespaces)(
  "a sandbox in other process and network namespaces is rejected",
  async () => {
    const app = project(LEXICONS);
    await dev(app);
    const second = await app.run("unshare", [
      ...NAMESPACES,
      process.execPath,
      CLI,
      "dev",
      "--port",
      "0",
      "--",
      "true",
    ]);
    expect(second).toMatchObject({ status: 1, stderr: expect.stringMatching(/another sandbox/i) });
  },
);

test("a lock from another machine is honoured only while its file keeps being touched", async () => {
  const claim = "lock-v1-abc-1000-7";
  const app = project({ [claim]: "" }, []);
  const heartbeat = setInterval(() => utimesSync(app.path(claim), new Date(), new Date()), 20);
  const whileBeating = await take(app.dir).finally(() => clearInterval(heartbeat));
  expect(whileBeating).toEqual({ pid: "7" });
  utimesSync(app.path(claim), 1000, 1000);
  expect([(await take(app.dir)).isHeld, app.has(claim)]).toEqual([true, false]);
});

test.each(["", `${process.pid} `, `${process.pid} 1`])(
  "a stale version 0.2 lock file %j does not block the lock",
  async (lock) => {
    expect((await take(project({ lock }).dir)).isHeld).toBe(true);
  },
);

test.skipIf(process.platform !== "linux")(
  "a running version 0.2 sandbox blocks the lock",
  async () => {
    const startTime = readFileSync("/proc/self/stat", "utf8").split(") ").at(-1).split(" ")[19];
    const { dir } = project({ lock: `${process.pid} ${startTime}` });
    expect(await take(dir)).toEqual({ pid: String(process.pid) });
  },
);

test("a sandbox that has lost its lock writes nothing", async () => {
  const app = project(LEXICONS);
  const { alice } = await dev(app);
  const before = app.read(`${FOLDER}/log`);
  rmSync(app.path(`${FOLDER}/${app.list(FOLDER).find((name) => name.startsWith("lock-"))}`));
  expect([(await alice.note("a")).status, app.read(`${FOLDER}/log`)]).toEqual([500, before]);
});
