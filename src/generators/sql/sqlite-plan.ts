import { sqlString } from "./conditions.js";
import plan from "./plan.sql?raw";

/** What a table is to be, as the pieces of SQL that make it. */
export interface DesiredTable {
  name: string;
  /** With only the columns that no field gives. */
  create: string;
  columns: DesiredColumn[];
}

export interface DesiredColumn {
  name: string;
  definition: string;
  /** Its definition with no check, as 0.1 gave some columns, and as its manual showed them. */
  uncheckedDefinition?: string;
  index?: string;
  /** It is kept up to date where a database has it, and not added. */
  isOverflow: boolean;
}

/** The first and last statements: when each runs, and whether for a database that changes or one that does not. */
const TRANSACTION_STEPS = {
  // A commit waits for readers, even with nothing to write.
  shell: "(10, 1, 'COMMIT'), (10, 0, 'ROLLBACK')",
  // Some drivers begin no transaction before the first INSERT.
  program: "(0, 1, 'SAVEPOINT atproto_plan'), (10, 1, 'RELEASE atproto_plan')",
};

/** A query that compares a database with the tables, and gives the statements that make it like them. */
export function buildMigrationQuery(tables: DesiredTable[], runner: keyof typeof TRANSACTION_STEPS): string {
  const text = (value?: string): string => (value === undefined ? "NULL" : sqlString(value));
  const values = (rows: string[][], width: number): string =>
    rows.length
      ? `VALUES\n${rows.map((row) => `  (${row.join(", ")})`).join(",\n")}`
      : `SELECT ${Array<string>(width).fill("NULL").join(", ")} WHERE 0`;
  const creations = tables.map(({ name, create }) => [name, create].map(text));
  const columns = tables.flatMap((table) =>
    table.columns.map(({ name, definition, uncheckedDefinition: unchecked, index, isOverflow: isSpare }, position) => [
      text(table.name),
      String(position),
      text(name),
      String(Number(isSpare)),
      text(unchecked),
      text(index),
      `\n    ${text(definition)}`,
    ]),
  );
  return `WITH RECURSIVE wanted_tables (owner, creation) AS (${values(creations, 2)}
),

wanted (owner, position, name, is_spare, unchecked, indexing, definition) AS (${values(columns, 7).replaceAll(" \n    '", "\n    '")}
),

framing (phase, is_for_change, step) AS (VALUES ${TRANSACTION_STEPS[runner]}),

${plan.trim()}`;
}
