import { readFileSync } from "node:fs";

export interface Database {
  query<Row>(sql: string, values: unknown[]): Promise<{ rows: Row[] }>;
  close(): Promise<void>;
}

/** PostgreSQL at DATABASE_URL, or else PGlite in memory. The generated schema can be run at every start. */
export async function openDatabase(): Promise<Database> {
  const schema = readFileSync(new URL("../generated/postgres/schema.sql", import.meta.url), "utf8");
  const connectionString = process.env.DATABASE_URL;
  if (!connectionString) {
    const { PGlite } = await import("@electric-sql/pglite");
    const database = new PGlite();
    await database.exec(schema);
    return database;
  }
  const { Pool } = await import("pg");
  const pool = new Pool({ connectionString });
  await pool.query(schema);
  return {
    query: async <Row>(sql: string, values: unknown[]) => ({
      rows: (await pool.query(sql, values)).rows as Row[],
    }),
    close: () => pool.end(),
  };
}
