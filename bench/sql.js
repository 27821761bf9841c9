// Compares the database's CPU time for inserts into generated tables and into a bare JSON table. Needs Linux.
// Usage: npm run bench:sql -- <a folder with the official lexicons>, after npm run test:network has installed its packages.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import pg from "pg";
import { startPostgres } from "../test/support/postgres.js";
import { median } from "./timing.js";

const Sqlite = createRequire(new URL("../test/network/", import.meta.url))("better-sqlite3");
const ROWS = 10_000;
const BATCH = 500;
const TYPES = ["app.bsky.feed.like", "app.bsky.graph.follow", "app.bsky.feed.post"];
const [lexicons, bin = fileURLToPath(new URL("../bin/tsp-lexicon.js", import.meta.url))] =
  process.argv.slice(2);
const workFolder = mkdtempSync(join(tmpdir(), "bench-"));
process.on("exit", () => rmSync(workFolder, { recursive: true, force: true }));
const cli = (...args) =>
  execFileSync(process.execPath, [bin, ...args, "--lexicons", lexicons], {
    cwd: workFolder,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
const upsert = (table, values) =>
  `INSERT INTO ${table} (uri, cid, record) VALUES (${values}) ON CONFLICT (uri) DO UPDATE SET cid = excluded.cid, record = excluded.record;`;

function sampleRows(nsid) {
  const digits = (number) => number.toString(10).replace(/\d/g, (digit) => "abcdefghij"[digit]);
  return cli("sample", nsid, "--count", ROWS)
    .trim()
    .split("\n")
    .map((record, index) => [
      `at://did:plc:${digits(index % 1000).padStart(24, "z")}/${nsid}/3${digits(index).padStart(12, "2")}`,
      "bafyreidfayvfuwqa7qlnopdjiqrxzs6blmoeu4rujcjtnci5beludirz2a",
      record,
    ]);
}

const server = await startPostgres();
/** Each opens a new database. Its `cpu` returns the CPU time so far in microseconds. */
const DATABASES = {
  async postgres(schema, table) {
    const client = new pg.Client(await server.newDatabase());
    await client.connect();
    await client.query(schema);
    const [{ pid }] = (await client.query("SELECT pg_backend_pid() AS pid")).rows;
    const text = upsert(table, "$1, $2, $3");
    return {
      run: (sql) => client.query(sql),
      insert: (values) => client.query({ name: "upsert", text, values }),
      cpu: () => Number(readFileSync(`/proc/${pid}/schedstat`, "utf8").split(" ")[0]) / 1000,
      close: () => client.end(),
    };
  },
  sqlite(schema, table) {
    const database = new Sqlite(join(mkdtempSync(join(workFolder, "sqlite-")), "app.db"));
    database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;\n${schema}`);
    const statement = database.prepare(upsert(table, "?, ?, ?"));
    return {
      run: (sql) => database.exec(sql),
      insert: (values) => statement.run(values),
      cpu: () => Object.values(process.cpuUsage()).reduce((user, system) => user + system),
      close: () => database.close(),
    };
  },
};
const WITHOUT_CHECKS = {
  postgres: (table) => `ALTER TABLE ${table} DROP CONSTRAINT "${table}:check";`,
  sqlite: () => "PRAGMA ignore_check_constraints = ON;",
};
const BARE = {
  postgres: "CREATE TABLE bare (uri text PRIMARY KEY, cid text NOT NULL, record jsonb NOT NULL);",
  sqlite:
    "CREATE TABLE bare (uri TEXT PRIMARY KEY, cid TEXT NOT NULL, record TEXT NOT NULL CHECK (json_valid(record)));",
};

/** The databases take turns, so that the machine's noise affects them equally. */
async function timeInserts(databases, rows, isBatched) {
  const times = databases.map(() => []);
  for (let index = 0; index < rows.length; index += BATCH) {
    for (const [databaseIndex, { run, insert, cpu }] of databases.entries()) {
      const before = cpu();
      if (isBatched) await run("BEGIN");
      for (const row of rows.slice(index, index + BATCH)) await insert(row);
      if (isBatched) await run("COMMIT");
      times[databaseIndex].push((cpu() - before) / BATCH);
    }
  }
  for (const { close } of databases) await close();
  return times.map(median);
}

try {
  for (const nsid of TYPES) {
    const rows = sampleRows(nsid);
    for (const [target, open] of Object.entries(DATABASES)) {
      cli("generate", target, nsid, "--out", target + nsid);
      const schema = readFileSync(join(workFolder, target + nsid, "schema.sql"), "utf8");
      for (const isBatched of [false, true]) {
        const table = nsid.replaceAll(".", "_");
        const databases = [
          await open(BARE[target], "bare"),
          await open(schema, table),
          await open(schema + WITHOUT_CHECKS[target](table), table),
        ];
        const [bare, ours, unchecked] = await timeInserts(databases, rows, isBatched);
        console.log(
          `${target} ${nsid}, ${isBatched ? BATCH : 1} a transaction: ${ours.toFixed(0)} µs a row, ${(ours / bare).toFixed(1)} times the bare table; ${(unchecked / bare).toFixed(1)} without checks`,
        );
      }
    }
  }
} finally {
  server.stop();
}
