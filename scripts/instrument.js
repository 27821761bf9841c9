// Adds coverage counters to the source. Tests load src/ both directly and through dist/, and the two counts
// can only be merged if both were instrumented in exactly the same way.
import { readFileSync } from "node:fs";

const SOURCE_FILE = /[\\/]src[\\/].*\.ts$/;
const isMeasured = (path) =>
  !!process.env.COVERAGE && SOURCE_FILE.test(path) && !path.includes("node_modules");

async function instrument(path) {
  const { createInstrumenter } = await import("istanbul-lib-instrument");
  const options = {
    esModules: true,
    parserPlugins: ["typescript"],
    coverageVariable: "__VITEST_COVERAGE__",
  };
  return createInstrumenter(options).instrumentSync(readFileSync(path, "utf8"), path);
}

export const esbuildCoverage = {
  name: "coverage",
  setup(bundler) {
    bundler.onLoad({ filter: SOURCE_FILE }, async ({ path }) =>
      isMeasured(path) ? { contents: await instrument(path), loader: "ts" } : undefined,
    );
  },
};

export const viteCoverage = {
  name: "coverage",
  enforce: "pre",
  load: (path) => (isMeasured(path) ? instrument(path) : undefined),
};
