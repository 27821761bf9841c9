import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // These have commands of their own, since they need a PDS, a browser or the corpus.
    exclude: ["**/node_modules/**", "test/{network,playground,corpus}/**"],
    // Many tests start real processes. The limit only catches a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
