// Vitest's global setup. Many tests load dist/, so it is rebuilt whenever it may not match the source.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const STAMP = join(ROOT, "node_modules/.cache/typespec-lexicon-tested-build");
// dist/ is included, so that a build of another commit counts as stale too.
const HASHED = ["src", "scripts", "dist", "package.json", "package-lock.json", "tsconfig.json"];

function listFiles(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => listFiles(join(path, name)));
}

function hashBuild() {
  const hash = createHash("sha256").update(process.env.COVERAGE ?? "");
  for (const path of HASHED.flatMap((name) => listFiles(join(ROOT, name))))
    hash.update(`\0${path}\0`).update(readFileSync(path));
  return hash.digest("hex");
}

function buildIfStale() {
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === hashBuild()) return;
  execFileSync(process.execPath, ["scripts/build.js"], { cwd: ROOT, stdio: "inherit" });
  mkdirSync(dirname(STAMP), { recursive: true });
  writeFileSync(STAMP, hashBuild());
}

export default function setup(project) {
  if (project.config.coverage.enabled) process.env.COVERAGE = "1";
  buildIfStale();
  project.onTestsRerun(buildIfStale);
}
