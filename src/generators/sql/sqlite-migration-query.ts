import { sqlString } from "./check-constraints.js";
import plan from "./plan.sql?raw";

/** The SQL fragments that define a table as it should be. */
export interface DesiredTable {
  name: string;
  /** The CREATE TABLE statement with only the fixed columns. */
  create: string;
  columns: DesiredColumn[];
}

export interface DesiredColumn {
  name: string;
  definition: string;
  /** The definition without a CHECK, as in version 0.1's output and manual. */
  uncheckedDefinition?: string;
  index?: string;
  /** The column is updated if the database already has it, but is never added. */
  isOverflow: boolean;
}

/**
 * The statements that open and close a migration, as rows of (phase, is_for_change, step).
 * is_for_change is 1 if the step runs when the database changes, and 0 if it runs when it does
 * not.
 */
const TRANSACTION_STEPS = {
  // COMMIT waits for readers even if nothing was written, so an unchanged database rolls back.
  shell: "(10, 1, 'COMMIT'), (10, 0, 'ROLLBACK')",
  // Some drivers do not begin a transaction until the first INSERT.
  program: "(0, 1, 'SAVEPOINT atproto_plan'), (10, 1, 'RELEASE atproto_plan')",
};

/** Builds a query that compares a database with `tables` and returns the migration steps. */
export function buildMigrationQuery(
  tables: DesiredTable[],
  runner: keyof typeof TRANSACTION_STEPS,
): string {
  const toLiteral = (value?: string): string => (value === undefined ? "NULL" : sqlString(value));
  const printValues = (rows: string[][], width: number): string =>
    rows.length
      ? `VALUES\n${rows.map((row) => `  (${row.join(", ")})`).join(",\n")}`
      : `SELECT ${Array<string>(width).fill("NULL").join(", ")} WHERE 0`;
  const tableRows = tables.map(({ name, create }) => [name, create].map(toLiteral));
  const columnRows = tables.flatMap((table) =>
    table.columns.map(({ name, definition, uncheckedDefinition, index, isOverflow }, position) => [
      toLiteral(table.name),
      String(position),
      toLiteral(name),
      String(Number(isOverflow)),
      toLiteral(uncheckedDefinition),
      toLiteral(index),
      `\n    ${toLiteral(definition)}`,
    ]),
  );
  return `WITH RECURSIVE wanted_tables (owner, creation) AS (${printValues(tableRows, 2)}
),

wanted (owner, position, name, is_spare, unchecked, indexing, definition) AS (${printValues(columnRows, 7).replaceAll(" \n    '", "\n    '")}
),

framing (phase, is_for_change, step) AS (VALUES ${TRANSACTION_STEPS[runner]}),

${plan.trim()}`;
}
