import pg from "pg";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { toTableName } from "../../src/generators/sql/table-model.js";
import { POSTGRES_BINS, postgresVersion, startPostgres } from "./postgres.js";
import { project } from "./project.js";
import { quietly } from "./round-trips.js";

const servers = new Map();
/** Each version is started when a test first needs it. */
function serverFor(bin) {
  if (!servers.has(bin)) servers.set(bin, startPostgres(bin));
  return servers.get(bin);
}

/** The newest PostgreSQL. */
export let server;
beforeAll(async () => void (server = await serverFor(POSTGRES_BINS.at(-1))));
afterAll(async () => {
  for (const each of servers.values()) (await each).stop();
  servers.clear();
});

export const TID = "3jzfcijpj2z2a";
const insertInto = (nsid, values) =>
  `INSERT INTO ${toTableName(nsid)} (uri, cid, record) VALUES (${values})`;
export const rowOf = (value, number = 0, rkey = TID, nsid = value.$type) => ({
  nsid,
  uri: `at://did:web:n${number}.example.com/${nsid}/${rkey}`,
  json: JSON.stringify(value),
});

async function postgresOn(running) {
  const url = await running.newDatabase();
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  return {
    url,
    run: (sql) => client.query(sql),
    migrate: (files) => client.query(files.get("schema.sql")),
    select: async (sql) => (await client.query(sql)).rows,
    async insert(rows) {
      const stored = new Set();
      for (const { nsid, uri, json } of rows)
        await client.query(insertInto(nsid, "$1, $2, $3"), [uri, "cid", json]).then(
          () => stored.add(uri),
          () => {},
        );
      return stored;
    },
  };
}

/** Each has `run(sql)`, `migrate(files)`, `select(sql)`, and `insert(rows)`, which returns the URIs of the accepted rows. */
export const DATABASES = {
  postgres: () => postgresOn(server),
  sqlite(settings = "") {
    const app = project();
    const shell = (input, ...flags) =>
      app.run("sqlite3", [...flags, "app.db"], {
        input: `${settings}PRAGMA synchronous = OFF;\n${input}`,
      });
    const quoted = (text) => `'${text.replaceAll("'", "''")}'`;
    return {
      app,
      run: (sql) => quietly(shell(sql)),
      async migrate(files) {
        const { status, stderr } = await shell(files.get("migrate.sql"));
        if (status || stderr) throw new Error(stderr);
      },
      select: async (sql) => JSON.parse((await quietly(shell(`${sql};`, "-json"))) || "[]"),
      async insert(rows) {
        const statements = rows.map(
          ({ nsid, uri, json }) =>
            `${insertInto(nsid, [uri, "cid", json].map(quoted))} RETURNING uri;`,
        );
        return new Set(
          (await shell(["BEGIN;", ...statements, "COMMIT;"].join("\n"))).stdout.split("\n"),
        );
      },
    };
  },
};

/** For `describe.each`: every installed version, with an `open` that works like `DATABASES.postgres`. */
export const POSTGRES_VERSIONS = POSTGRES_BINS.map((bin) => {
  const version = postgresVersion(bin);
  const open = async () => postgresOn(await serverFor(bin));
  return { name: `PostgreSQL ${version}`, target: "postgres", version, open };
});

export const ALL_DATABASES = [
  ...POSTGRES_VERSIONS,
  { name: "SQLite", target: "sqlite", open: DATABASES.sqlite },
];
