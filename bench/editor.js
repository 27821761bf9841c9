// Times tsp-server from a key press to its diagnostics, with 20 owned lexicons, with and without vendored ones.
// Usage: npm run bench:editor -- <a folder with the official lexicons>
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { openEditor } from "../test/support/language-server.js";
import { write, writeProject } from "./projects.js";
import { median } from "./timing.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const KEYS = 15;

for (const vendored of [undefined, process.argv[2]]) {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "bench-")));
  const source = writeProject(folder, 20, "one file", "typespec-lexicon");
  write(join(folder, "tspconfig.yaml"), "linter:\n  extends: [typespec-lexicon/recommended]\n");
  fs.mkdirSync(join(folder, "node_modules"));
  fs.symlinkSync(ROOT, join(folder, "node_modules/typespec-lexicon"));
  if (vendored) fs.cpSync(vendored, join(folder, "lexicons"), { recursive: true });
  execFileSync(process.execPath, [join(ROOT, "bin/tsp-lexicon.js"), "compile", "com.example.*"], {
    cwd: folder,
    stdio: "ignore",
  });

  const editor = await openEditor(folder, source);
  const text = fs.readFileSync(source, "utf8");
  const times = [];
  for (let key = 0; key <= KEYS; key++) {
    const started = performance.now();
    await editor.type(text.replace("What it says", `What it says${"!".repeat(key)}`));
    times.push(performance.now() - started);
  }
  editor.close();
  fs.rmSync(folder, { recursive: true });
  const [opening, ...typing] = times;
  const figures = [opening, median(typing), Math.max(...typing)].map((ms) => ms.toFixed(0));
  console.log(`| ${vendored ? "With the vendored" : "None vendored"} | ${figures.join(" | ")} |`);
}
