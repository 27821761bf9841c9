import { defineConfig } from "vite";
import { licenses, workerLicenses } from "./licenses.js";
import { manual } from "./manual.js";

export default defineConfig({
  // Relative addresses let the built folder be served from anywhere.
  base: "./",
  plugins: [manual, licenses],
  resolve: { alias: { "vscode-languageserver/node.js": "vscode-languageserver/browser.js" } },
  worker: { format: "es", plugins: () => [workerLicenses] },
  preview: { host: "127.0.0.1" },
  build: { target: "es2023", chunkSizeWarningLimit: 2000 },
});
