// Times this package against typelex 0.4.0, in turns, on the same compiler and the same sources.
// Usage: npm run bench -- [--node 24] [--compiler latest] [--rounds 7] [--sizes 20,400]
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { cpus, tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { sourcesFor } from "./sources.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const { values: flags } = parseArgs({
  options: {
    node: { type: "string" },
    compiler: { type: "string", default: "1.11.0" },
    rounds: { type: "string", default: "7" },
    sizes: { type: "string", default: "20,400,4000" },
  },
});
const work = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "bench-")));
process.on("exit", () => fs.rmSync(work, { recursive: true, force: true }));

function write(path, text) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, text);
}

function install(name, ...packages) {
  write(join(work, name, "package.json"), "{}");
  execFileSync("npm", ["install", "--silent", ...packages], { cwd: join(work, name) });
  return join(work, name);
}

// Ours is installed under typelex's name, so the two compile the very same files.
execFileSync("npm", ["pack", "--silent", "--pack-destination", work], { cwd: ROOT });
const tarball = join(work, fs.readdirSync(work)[0]);
const compiler = `@typespec/compiler@${flags.compiler}`;
const homes = {
  ours: install("ours", compiler, `@typelex/emitter@file:${tarball}`),
  typelex: install("typelex", compiler, "@typelex/cli@0.4.0", "@typelex/emitter@0.4.0"),
};
const node = flags.node
  ? join(install("node", `node@${flags.node}`), "node_modules/node/bin/node")
  : process.execPath;

/** Runs a command from an empty output folder. Memory is that of its largest process. */
function measure({ home, bin, args }) {
  const cwd = join(home, "project");
  const memoryFile = join(work, "memory");
  for (const path of ["lexicons/com/example", "tsp-output"])
    fs.rmSync(join(cwd, path), { recursive: true, force: true });
  write(memoryFile, "");
  const env = {
    ...process.env,
    PATH: [dirname(node), join(home, "node_modules/.bin"), process.env.PATH].join(delimiter),
    NODE_OPTIONS: `--require ${join(ROOT, "bench/peak-memory.cjs")}`,
    BENCH_MEMORY_FILE: memoryFile,
  };
  const started = performance.now();
  const result = spawnSync(node, [join(home, "node_modules/.bin", bin), ...args], {
    cwd,
    env,
    encoding: "utf8",
  });
  const ms = performance.now() - started;
  if (result.status !== 0)
    throw new Error(`${bin} ${args.join(" ")} failed:\n${result.stdout}${result.stderr}`);
  return {
    ms,
    mb: Math.max(...fs.readFileSync(memoryFile, "utf8").split("\n").map(Number)) / 1024,
  };
}

function readOutput(home) {
  const folder = join(home, "project/lexicons/com/example");
  const names = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".json"));
  return names.sort().map((name) => JSON.parse(fs.readFileSync(join(folder, name), "utf8")));
}

function setUp(count, vendored) {
  const files = sourcesFor(count);
  const imports = [
    "@typelex/emitter",
    "./externals.tsp",
    ...[...files.keys()].map((path) => `./${path}`),
  ];
  const main = imports.map((path) => `import "${path}";\n`).join("");
  for (const home of Object.values(homes)) {
    const at = (...path) => join(home, "project", ...path);
    fs.rmSync(at(), { recursive: true, force: true });
    for (const [path, text] of [...files, ["main.tsp", main], ["externals.tsp", ""]])
      write(at("typelex", path), text);
    for (const document of vendored) {
      write(
        at("lexicons", `${document.id.replaceAll(".", "/")}.json`),
        JSON.stringify(document, null, 2),
      );
    }
  }
  // The floor: the same declarations, less all that only a library knows.
  const bare = (text) =>
    text
      .replace(/@(required|token|query|procedure|(rec|errors|maxGraphemes)\(.*?\))/g, "")
      .replace(/Blob<.*>/g, "bytes")
      .replace(/: (atUri|atIdentifier|cid|datetime|did|handle|language|uri)\b/g, ": string");
  for (const [path, text] of files) write(join(homes.ours, "project/floor", path), bare(text));
  write(join(homes.ours, "project/floor/main.tsp"), main.split("\n").slice(2).join("\n"));
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** The median of each command, after one run each that fills the caches. */
function inTurns(commands) {
  const rounds = Array.from({ length: Number(flags.rounds) + 1 }, () =>
    commands.map(measure),
  ).slice(1);
  return commands.map((_, i) => ({
    ms: median(rounds.map((r) => r[i].ms)),
    mb: median(rounds.map((r) => r[i].mb)),
  }));
}

function row(label, ours, theirs, floor) {
  const ratio = (key) => (ours[key] / theirs[key]).toFixed(2);
  const [a, b, c] = [ours, theirs, floor].map(({ ms }) => ms.toFixed(0));
  console.log(
    `| ${label} | ${a} | ${b} | ${ratio("ms")} | ${c} | ${ours.mb.toFixed(0)} | ${theirs.mb.toFixed(0)} | ${ratio("mb")} |`,
  );
}

function scenario(count, vendored = []) {
  setUp(count, vendored);
  const both = (bin, ...args) => [homes.ours, homes.typelex].map((home) => ({ home, bin, args }));
  const commands = both("typelex", "compile", "com.example.*");
  const [ours, theirs] = commands.map((command) => (measure(command), readOutput(command.home)));
  if (ours.length !== count || !isDeepStrictEqual(ours, theirs))
    throw new Error("The two tools wrote different JSON.");

  const floor = { home: homes.ours, bin: "tsp", args: ["compile", "floor/main.tsp"] };
  const plain = vendored.length
    ? []
    : both("tsp", "compile", "typelex/main.tsp", "--emit", "@typelex/emitter");
  const [a, b, least, ...rest] = inTurns([...commands, floor, ...plain]);
  row(
    `\`compile\`, ${count}${vendored.length ? ` and ${vendored.length} vendored` : ""}`,
    a,
    b,
    least,
  );
  if (plain.length) row(`\`tsp compile\`, ${count}`, ...rest, least);
}

function vendoredSet(count) {
  setUp(count, []);
  measure({ home: homes.ours, bin: "typelex", args: ["compile", "com.example.*"] });
  return JSON.parse(
    JSON.stringify(readOutput(homes.ours)).replaceAll("com.example.", "org.vendor."),
  );
}

const version = JSON.parse(
  fs.readFileSync(join(homes.ours, "node_modules/@typespec/compiler/package.json")),
).version;
const nodeVersion = execFileSync(node, ["--version"], { encoding: "utf8" }).trim();
console.log(
  `Node ${nodeVersion}, compiler ${version}, ${cpus().length} × ${cpus()[0].model}, median of ${flags.rounds}\n`,
);
console.log(
  "| Lexicons | Ours, ms | typelex, ms | Ratio | Floor, ms | Ours, MB | typelex, MB | Ratio |",
);
console.log("| --- | --- | --- | --- | --- | --- | --- | --- |");
for (const size of flags.sizes.split(",")) scenario(Number(size));
scenario(20, vendoredSet(400));
