import { NameRecord } from "../../generators/names/record.js";
import { generatePostgres } from "../../generators/sql/postgres.js";
import { reader } from "../../generators/sql/reader.js";
import type { Lexicons } from "../../project/inventory/lexicons.js";
import type { LoadedLexicons } from "../../sandbox/catalog.js";
import { listedJobs } from "../../workflows/generate/jobs.js";
import { keepingNames } from "../../workflows/generate/names.js";
import { inputFor } from "../../workflows/generate/plan.js";

/** So that no column changes its name at a reload. */
const names = new NameRecord();

/** If the project lists the `postgres` target, this is that very schema, with its names and what it includes. */
export function tablesOf(lexicons: Lexicons): LoadedLexicons["tables"] {
  const listed = listedJobs(lexicons.inventory.project).find(({ target }) => target === "postgres");
  const input = inputFor(lexicons, listed ?? { target: "postgres", out: "" });
  const generate = listed
    ? keepingNames(
        generatePostgres,
        { target: "postgres", folder: listed.out, reader },
        input.index,
      )
    : generatePostgres;
  return {
    schema: generate({ ...input, names }).get("schema.sql") ?? "",
    collections: input.chosen
      .filter(({ defs }) => defs.main?.type === "record")
      .map(({ id }) => id),
  };
}
