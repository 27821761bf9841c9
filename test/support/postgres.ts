import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import pg from "pg";
import { freePort } from "./ports.js";

const DEBIAN = "/usr/lib/postgresql";

function systemBinFolder() {
  return existsSync(DEBIAN) ? join(DEBIAN, readdirSync(DEBIAN).at(-1), "bin") : "";
}

/**
 * The `bin` folders of the PostgreSQL installations to test, oldest first. POSTGRES_BINS lists them, separated as in
 * PATH. Without it, the system's installation is the only one.
 */
export const POSTGRES_BINS = process.env.POSTGRES_BINS
  ? process.env.POSTGRES_BINS.split(delimiter)
  : [systemBinFolder()];

/** The major version of an installation, such as 18. */
export function postgresVersion(bin) {
  const output = execFileSync(join(bin, "postgres"), ["--version"], { encoding: "utf8" });
  return Number(/\d+/.exec(output)[0]);
}

/** Starts a private PostgreSQL server in a temporary folder, on loopback. */
export async function startPostgres(bin = POSTGRES_BINS.at(-1)) {
  const folder = mkdtempSync(join(tmpdir(), "postgres-"));
  chmodSync(folder, 0o777);
  // PostgreSQL does not run as root.
  const asUser = process.getuid() === 0 ? ["runuser", "-u", "postgres", "--"] : [];
  const run = (tool, ...args) => {
    const [command, ...rest] = [...asUser, join(bin, tool), "-D", join(folder, "data"), ...args];
    execFileSync(command, rest, { cwd: folder, stdio: "ignore" });
  };
  const port = await freePort();
  run("initdb", "--auth=trust", "--username=test", "--encoding=UTF8", "--locale=C", "--no-sync");
  run("pg_ctl", "start", "-o", `-h 127.0.0.1 -p ${port} -k ${folder} -c fsync=off`);

  const urlOf = (name) => `postgres://test@127.0.0.1:${port}/${name}`;
  let databases = 0;
  return {
    async newDatabase() {
      const name = `test${++databases}`;
      const admin = new pg.Client(urlOf("postgres"));
      await admin.connect();
      await admin.query(`CREATE DATABASE ${name}`);
      await admin.end();
      return urlOf(name);
    },
    stop() {
      run("pg_ctl", "stop", "-m", "immediate");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
