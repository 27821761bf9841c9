// The database's CPU time for inserts into generated tables, over that for a bare JSON table. Needs Linux.
// Usage: npm run bench:sql -- <a folder with the official lexicons>
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import pg from "pg";
import { startPostgres } from "../test/support/postgres.js";
import { median } from "./timing.js";

const [ROWS, ROUNDS] = [10_000, 3];
const TYPES = ["app.bsky.feed.like", "app.bsky.graph.follow", "app.bsky.feed.post"];
const [lexicons, bin = fileURLToPath(new URL("../bin/tsp-lexicon.js", import.meta.url))] =
  process.argv.slice(2);
const work = mkdtempSync(join(tmpdir(), "bench-"));
process.on("exit", () => rmSync(work, { recursive: true, force: true }));
const cli = (...args) =>
  execFileSync(process.execPath, [bin, ...args, "--lexicons", lexicons], {
    cwd: work,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
const upsert = (table, values) =>
  `INSERT INTO ${table} (uri, cid, record) VALUES (${values}) ON CONFLICT (uri) DO UPDATE SET cid = excluded.cid, record = excluded.record;`;

function rowsOf(nsid) {
  const digits = (number) => number.toString(10).replace(/\d/g, (digit) => "abcdefghij"[digit]);
  return cli("sample", nsid, "--count", ROWS)
    .trim()
    .split("\n")
    .map((record, at) => [
      `at://did:plc:${digits(at % 1000).padStart(24, "z")}/${nsid}/3${digits(at).padStart(12, "2")}`,
      "bafyreidfayvfuwqa7qlnopdjiqrxzs6blmoeu4rujcjtnci5beludirz2a",
      record,
    ]);
}

const server = await startPostgres();
/** Each gives the CPU time for one statement a row, all in one transaction. */
const DATABASES = {
  async postgres(schema, table, rows) {
    const client = new pg.Client(await server.newDatabase());
    await client.connect();
    await client.query(schema);
    const [{ pid }] = (await client.query("SELECT pg_backend_pid() AS pid")).rows;
    const cpu = () => Number(readFileSync(`/proc/${pid}/schedstat`, "utf8").split(" ")[0]) / 1e6;
    const before = cpu();
    await client.query("BEGIN");
    const text = upsert(table, "$1, $2, $3");
    for (const values of rows) await client.query({ name: "upsert", text, values });
    await client.query("COMMIT");
    const ms = cpu() - before;
    await client.end();
    return ms;
  },
  sqlite(schema, table, rows) {
    const quoted = (text) => `'${text.replaceAll("'", "''")}'`;
    const staged = rows.map((row) => `INSERT INTO staged VALUES (${row.map(quoted)});`);
    writeFileSync(join(work, "rows.sql"), ["BEGIN;", ...staged, "COMMIT;"].join("\n"));
    rmSync(join(work, "app.db"), { force: true });
    // One statement for all the rows stands in for a prepared one, which the shell does not have.
    const input = `${schema}\nCREATE TEMP TABLE staged (uri, cid, record);\n.read rows.sql\n.timer on
INSERT INTO ${table} (uri, cid, record) SELECT * FROM staged;`;
    const timed = execFileSync("sqlite3", ["-bail", "app.db"], { cwd: work, input });
    const [, user, system] = /user (\S+) sys (\S+)/.exec(timed);
    return (Number(user) + Number(system)) * 1000;
  },
};
const BARE = {
  postgres: "CREATE TABLE bare (uri text PRIMARY KEY, cid text NOT NULL, record jsonb NOT NULL);",
  sqlite:
    "CREATE TABLE bare (uri TEXT PRIMARY KEY, cid TEXT NOT NULL, record TEXT NOT NULL CHECK (json_valid(record)));",
};

try {
  for (const nsid of TYPES) {
    const rows = rowsOf(nsid);
    for (const [target, insert] of Object.entries(DATABASES)) {
      cli("generate", target, nsid, "--out", target + nsid);
      const schema = readFileSync(join(work, target + nsid, "schema.sql"), "utf8");
      const [bare, generated] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        bare.push(await insert(BARE[target], "bare", rows));
        generated.push(await insert(schema, nsid.replaceAll(".", "_"), rows));
      }
      const [least, ours] = [bare, generated].map((times) => (median(times) * 1000) / ROWS);
      console.log(
        `${target} ${nsid}: ${ours.toFixed(0)} µs a row, bare ${least.toFixed(0)}: ${(ours / least).toFixed(1)} times`,
      );
    }
  }
} finally {
  server.stop();
}
