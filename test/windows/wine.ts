// Runs the packed package on Windows Node, under Wine, through cmd.exe.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { ROOT } from "../support/build.js";
import { usePackedTarball } from "../support/packed.js";
import { start } from "../support/project.js";

const { WINDOWS_NODE } = process.env;
if (!WINDOWS_NODE || !existsSync(join(WINDOWS_NODE, "node.exe")))
  throw new Error(
    "These tests need Wine, and WINDOWS_NODE set to a folder that has node.exe. .ci/run installs both.",
  );

const packed = usePackedTarball();
const prefix = mkdtempSync(join(tmpdir(), "wine-"));
const drive = join(prefix, "drive_c");
const WORK = "Mes projets é";
const CLI = "node_modules/typespec-lexicon/bin/tsp-lexicon.js";
const WINE_ENV = {
  WINEPREFIX: prefix,
  WINEDEBUG: "-all",
  // Otherwise Wine offers to download Mono and Gecko.
  WINEDLLOVERRIDES: "mscoree,mshtml=",
  WINEPATH: "C:\\node",
  LC_ALL: "C.UTF-8",
};
const wineEnv = { ...process.env, ...WINE_ENV };
let counter = 0;

beforeAll(() => {
  execFileSync("wine", ["winecfg", "-v", "win10"], { env: wineEnv, stdio: "ignore" });
  cpSync(WINDOWS_NODE, join(drive, "node"), { recursive: true });
  cpSync(join(ROOT, "test/windows/no-keep-alive.cjs"), join(drive, "no-keep-alive.cjs"));
  const cwd = join(drive, WORK);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), "{}");
  execFileSync("npm", ["install", "--silent", packed.tarball, "@typespec/compiler@1.11.0"], {
    cwd,
  });
});
afterAll(async () => {
  await once(spawn("wineserver", ["-k"], { env: wineEnv, stdio: "ignore" }), "exit");
  rmSync(prefix, { recursive: true, force: true, maxRetries: 5 });
});

/** A project on drive C, below a folder whose name has a space and an accent. */
export function windowsProject(files = {}) {
  const dir = join(drive, WORK, `app${++counter}`);
  const path = (name) => join(dir, name);
  const write = (entries) => {
    for (const [name, content] of Object.entries(entries)) {
      mkdirSync(dirname(path(name)), { recursive: true });
      const isRaw = typeof content === "string" || Buffer.isBuffer(content);
      writeFileSync(path(name), isRaw ? content : JSON.stringify(content, null, 2));
    }
  };
  mkdirSync(dir);
  write(files);

  /** Runs a line as it would be typed into cmd.exe. Wine cannot write to a Unix pipe, so output goes through files. */
  async function cmd(line, env = {}) {
    const name = `run${++counter}`;
    const command = line.replace(/^tsp-lexicon/, `node ..\\${CLI.replaceAll("/", "\\")}`);
    const script = `@echo off\r\n${command.replaceAll("%", "%%")} >C:\\${name}.out 2>C:\\${name}.err <NUL\r\nexit %errorlevel%\r\n`;
    writeFileSync(join(drive, `${name}.cmd`), script);
    const child = spawn("wine", ["cmd", "/c", `C:\\${name}.cmd`], {
      cwd: dir,
      env: { ...wineEnv, NODE_OPTIONS: "--require C:/no-keep-alive.cjs", ...env },
      stdio: "ignore",
    });
    const [status] = await once(child, "exit");
    const [stdout, stderr] = ["out", "err"].map((extension) =>
      readFileSync(join(drive, `${name}.${extension}`), "utf8"),
    );
    return { status, stdout, stderr };
  }
  const read = (name) => readFileSync(path(name), "utf8");
  return {
    path,
    write,
    read,
    cmd,
    /** Runs the same installed package on Linux. */
    onLinux: (...args) => start(process.execPath, [join("..", CLI), ...args], { cwd: dir }).done,
    replace: (name, old, text) => write({ [name]: read(name).replaceAll(old, text) }),
    /** The files below a folder, with their real spelling. */
    list: (folder = ".") =>
      readdirSync(path(folder), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name).slice(path(folder).length + 1))
        .sort(),
  };
}
