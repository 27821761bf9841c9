import { sqlOutputReader } from "../../generators/sql/output-reader.js";
import { generatePostgres } from "../../generators/sql/postgres.js";
import { NameRegistry } from "../../generators/stable-names/name-registry.js";
import type { ProjectLexicons } from "../../project/inventory/project-lexicons.js";
import type { LoadedLexicons } from "../../sandbox/lexicon-catalog.js";
import { getConfiguredJobs } from "../../workflows/generate/configured-targets.js";
import { getGeneratorInput } from "../../workflows/generate/plan-generation.js";
import { withStableNames } from "../../workflows/generate/stable-names.js";

/** Shared between reloads, so that no column changes its name. */
const names = new NameRegistry();

/** Generates the schema for `dev --database`. If the project has a `postgres` target, its names and includes are used. */
export function generateSandboxTables(lexicons: ProjectLexicons): LoadedLexicons["tables"] {
  const configuredJob = getConfiguredJobs(lexicons.inventory.project).find(
    ({ target }) => target === "postgres",
  );
  const input = getGeneratorInput(lexicons, configuredJob ?? { target: "postgres", out: "" });
  const generate = configuredJob
    ? withStableNames(
        generatePostgres,
        { target: "postgres", folder: configuredJob.out, reader: sqlOutputReader },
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
