import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { freePort } from "./ports.js";

const DEBIAN = "/usr/lib/postgresql";

/** A server of its own in a temporary folder, on loopback. */
export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), "postgres-"));
  chmodSync(folder, 0o777);
  const bin = existsSync(DEBIAN) ? join(DEBIAN, readdirSync(DEBIAN).at(-1), "bin") : "";
  // It refuses to run as root.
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
