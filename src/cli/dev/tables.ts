import { NameRecord } from "../../generators/names/record.js";
import { generatePostgres } from "../../generators/sql/postgres.js";
import { reader } from "../../generators/sql/reader.js";
import type { Lexicons } from "../../project/inventory/lexicons.js";
import type { LoadedLexicons } from "../../sandbox/catalog.js";
import { listedJobs } from "../../workflows/generate/jobs.js";
import { keepingNames } from "../../workflows/generate/names.js";
import { inputFor } from "../../workflows/generate/plan.js";

/** Shared between reloads, so that no column changes its name. */
const names = new NameRecord();

/** Generates the schema for `dev --database`. If the project has a `postgres` target, its names and includes are used. */
export function tablesOf(lexicons: Lexicons): LoadedLexicons["tables"] {
  const configuredJob = listedJobs(lexicons.inventory.project).find(
    ({ target }) => target === "postgres",
  );
  const input = inputFor(lexicons, configuredJob ?? { target: "postgres", out: "" });
  const generate = configuredJob
    ? keepingNames(
        generatePostgres,
        { target: "postgres", folder: configuredJob.out, reader },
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
