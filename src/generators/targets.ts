import type { TargetName } from "../common/target-options.js";
import type { Generate } from "./generator.js";

interface Target {
  /** Of the files that it writes. */
  extensions: string[];
  load(): Promise<Generate>;
}

/** Each is loaded only when it is asked for. */
export const TARGETS: Record<TargetName, Target> = {
  docs: {
    extensions: [".html", ".css", ".js"],
    load: async () => (await import("./docs/index.js")).generateSite,
  },
  markdown: {
    extensions: [".md", ".txt"],
    load: async () => (await import("./markdown/index.js")).generateMarkdown,
  },
  "json-schema": {
    extensions: [".json"],
    load: async () => (await import("./json-schema/index.js")).generateJsonSchema,
  },
  openapi: {
    extensions: [".json"],
    load: async () => (await import("./openapi/index.js")).generateOpenApi,
  },
  rust: {
    extensions: [".rs", ".toml"],
    load: async () => (await import("./rust/index.js")).generateRust,
  },
  elixir: {
    extensions: [".ex"],
    load: async () => (await import("./elixir/index.js")).generateElixir,
  },
  postgres: {
    extensions: [".sql"],
    load: async () => (await import("./sql/postgres.js")).generatePostgres,
  },
  sqlite: {
    extensions: [".sql"],
    load: async () => (await import("./sql/sqlite.js")).generateSqlite,
  },
};
