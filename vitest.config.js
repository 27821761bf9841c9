import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { viteCoverage } from "./scripts/instrument.js";

// Many tests start real processes. The limits only catch a hang.
const timeouts = (minutes) => ({ testTimeout: minutes * 60_000, hookTimeout: minutes * 60_000 });

// The build is loaded as users load it, and not through Vite.
const server = { deps: { external: [/\/dist\//] } };

const globalSetup = "test/support/build-if-stale.js";

// Otherwise the reference site's style sheet is loaded as empty.
const css = true;

/** For the folders of test/ that have a command of their own, since they need more than npm ci. */
export function suite(folder) {
  const include = [`test/${folder}/*.test.ts`];
  return defineConfig({
    test: {
      include,
      css,
      globalSetup,
      server,
      fileParallelism: folder === "corpus" || folder === "generators",
      ...timeouts(10),
    },
  });
}

export default defineConfig({
  plugins: [viteCoverage],
  test: {
    include: ["test/**/*.test.ts"],
    exclude: [
      "**/node_modules/**",
      "test/{clients,corpus,generators,network,package,playground,windows}/**",
    ],
    server,
    globalSetup,
    // Files share a process, so the compiler is loaded and warmed up once. One more than the cores,
    // since some tests only wait.
    isolate: false,
    maxWorkers: availableParallelism() + 1,
    ...timeouts(3),
    // scripts/instrument.js adds the counters, so Vitest only collects them.
    coverage: { provider: "istanbul", exclude: ["**"], reporter: ["text-summary", "html"] },
  },
});
