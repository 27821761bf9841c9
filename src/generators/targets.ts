import type { TargetName } from "../common/generator-target-options.js";
import type { Generate } from "./generator.js";
import type { OutputReader } from "./stable-names/output-reader.js";

interface Target {
  /** The extensions of the files that the target writes. */
  extensions: string[];
  load(): Promise<Generate>;
  /** For non-JSON files that a formatter may reformat: loads a function that removes the layout. */
  loadNormalizer?(): Promise<(text: string) => string>;
  /** Only for targets that generate names which users' code depends on. */
  loadReader?(): Promise<OutputReader>;
}

/** Each generator is imported only when it is used. */
export const TARGETS: Record<TargetName, Target> = {
  docs: {
    extensions: [".html", ".css", ".js"],
    load: async () => (await import("./docs/index.js")).generateSite,
  },
  markdown: {
    extensions: [".md", ".txt"],
    load: async () => (await import("./markdown/index.js")).generateMarkdown,
    loadNormalizer: async () =>
      (await import("./markdown/normalize-markdown.js")).normalizeMarkdown,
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
    loadReader: async () => (await import("./rust/output-reader.js")).rustOutputReader,
  },
  elixir: {
    extensions: [".ex"],
    load: async () => (await import("./elixir/index.js")).generateElixir,
    loadReader: async () => (await import("./elixir/output-reader.js")).elixirOutputReader,
  },
  postgres: {
    extensions: [".sql"],
    load: async () => (await import("./sql/postgres.js")).generatePostgres,
    loadReader: async () => (await import("./sql/output-reader.js")).sqlOutputReader,
  },
  sqlite: {
    extensions: [".sql"],
    load: async () => (await import("./sql/sqlite.js")).generateSqlite,
    loadReader: async () => (await import("./sql/output-reader.js")).sqlOutputReader,
  },
};
