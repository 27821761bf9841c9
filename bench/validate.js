// Compares `validate` with the official SDK on JSON Lines of posts, and measures its memory at ten times as many.
// Usage: npm run bench:validate -- <a folder with the official lexicons>
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inTurns, timeProcess } from "./timing.js";

const POSTS = 100_000;
const [lexicons] = process.argv.slice(2);
const resolveLocal = (path) => fileURLToPath(new URL(path, import.meta.url));
const cli = (...args) => [resolveLocal("../bin/tsp-lexicon.js"), ...args, "--lexicons", lexicons];

const workFolder = fs.mkdtempSync(join(tmpdir(), "bench-"));
process.on("exit", () => fs.rmSync(workFolder, { recursive: true, force: true }));
const posts = join(workFolder, "posts.jsonl");
const tenfold = join(workFolder, "tenfold.jsonl");
execFileSync(process.execPath, cli("sample", "app.bsky.feed.post", "--count", POSTS), {
  stdio: ["ignore", fs.openSync(posts, "w"), "inherit"],
});
for (let copy = 0; copy < 10; copy++) fs.appendFileSync(tenfold, fs.readFileSync(posts));

const run = (args) => () => timeProcess(process.execPath, args);
const results = [
  ...inTurns(3, [
    run(cli("validate", posts)),
    run([resolveLocal("validate-with-sdk.js"), lexicons, posts]),
  ]),
  run(cli("validate", tenfold))(),
];
const labels = [`validate, ${POSTS}`, `@atproto/lex-document, ${POSTS}`, `validate, ${POSTS * 10}`];
console.log(`${(fs.statSync(posts).size / POSTS).toFixed(0)} bytes a post`);
for (const [row, { ms, mb }] of results.entries())
  console.log(`| ${labels[row]} | ${(ms / 1000).toFixed(1)} s | ${mb.toFixed(0)} MB |`);
