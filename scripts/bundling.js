import { readFileSync } from "node:fs";

/** `import text from "./file?raw"`, as in Vite. */
export const rawText = {
  name: "raw",
  setup(bundler) {
    bundler.onLoad({ filter: /./, namespace: "file" }, ({ path, suffix }) =>
      suffix === "?raw" ? { contents: readFileSync(path), loader: "text" } : undefined,
    );
  },
};
