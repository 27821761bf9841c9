// Runs every command at a usual size and at ten times that, to show what grows faster than its input.
// Usage: npm run bench:scale -- [--rounds 3] [--times 1] [--only lint]
// It needs the packages that npm run test:network installs.
import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { startSandbox } from "../dist/sandbox/index.js";
import { startDns } from "../test/network/servers.js";
import { write } from "./projects.js";
import { sourcesFor, wideSourcesFor } from "./sources.js";
import { median } from "./timing.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const TARGETS = "docs markdown json-schema openapi rust elixir postgres sqlite".split(" ");
const SHAPES = [
  { unit: "lexicons", usual: 50, sourcesOf: sourcesFor },
  { unit: "fields", usual: 800, sourcesOf: wideSourcesFor },
];
const { values: flags } = parseArgs({
  options: {
    rounds: { type: "string", default: "3" },
    times: { type: "string", default: "1" },
    only: { type: "string", default: "" },
  },
});
const workFolder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "bench-")));
process.on("exit", () => fs.rmSync(workFolder, { recursive: true, force: true }));
const projectPath = (path) => join(workFolder, "project", path);

/** @param status The expected exit code. */
function run(args, { folder = ".", status = 0 } = {}) {
  const env = { ...process.env, ATP_USERNAME: "alice.test", ATP_PASSWORD: "password" };
  const options = { cwd: projectPath(folder), env, maxBuffer: Infinity };
  const nodeArgs = [join(ROOT, "bin/tsp-lexicon.js"), ...args];
  return new Promise((resolve, reject) =>
    execFile(process.execPath, nodeArgs, options, (error, stdout, stderr) =>
      (error?.code ?? 0) === status
        ? resolve(stdout)
        : reject(new Error(`${args.slice(0, 3).join(" ")} failed:\n${stderr.slice(-2000)}`)),
    ),
  );
}

/** Returns each command's time in milliseconds. Their order matters, as each leaves what the next needs. */
async function runRound(sources) {
  const times = new Map();
  const time = async (name, args, options) => {
    const started = performance.now();
    const output = await run(args, options);
    times.set(name, performance.now() - started);
    return output;
  };
  const isSelected = (name) => new RegExp(flags.only).test(name);
  const timeIfSelected = (name, ...rest) => isSelected(name) && time(name, ...rest);
  const writeSources = (change) =>
    write(
      projectPath("typelex/main.tsp"),
      change(['import "typespec-lexicon";', ...sources.values()].join("\n")),
    );
  for (const name of fs.readdirSync(workFolder))
    fs.rmSync(join(workFolder, name), { recursive: true });
  fs.mkdirSync(join(workFolder, "node_modules"));
  fs.symlinkSync(ROOT, join(workFolder, "node_modules/typespec-lexicon"), "junction");
  write(projectPath("package.json"), "{}");
  write(
    projectPath("tspconfig.yaml"),
    "options: { typespec-lexicon: { namespaces: [com.example.*] } }",
  );

  writeSources((text) => text);
  await time("compile", ["compile"]);
  for (const copy of ["before", "../adopter/lexicons"])
    fs.cpSync(projectPath("lexicons"), projectPath(copy), { recursive: true });
  await timeIfSelected("init --import", ["init", "com.example.*", "--import", "--no-install"], {
    folder: "../adopter",
  });
  await timeIfSelected("import", ["import", "lexicons", "--out", "../imported"]);
  await timeIfSelected("lint", ["lint", "--enable", "all"]);
  await timeIfSelected("scopes", ["scopes", "--aud", "*"]);
  write(projectPath("data.jsonl"), await time("sample", ["sample", "--linked"]));
  await timeIfSelected("validate", ["validate", "data.jsonl"]);
  await timeIfSelected("dev", [
    "dev",
    "--memory",
    "--port",
    "0",
    "--samples",
    "2",
    "--",
    process.execPath,
    "-e",
    "0",
  ]);
  for (const target of TARGETS)
    await timeIfSelected(`generate ${target}`, ["generate", target, "--out", target]);
  if (isSelected("publish status pull unpublish")) await timeNetworkCommands(time, sources);

  writeSources((text) => text.replace(/\b(text|limit|field_\d+)(?=\??:)/g, "$1Renamed"));
  await timeIfSelected("compile, after renaming fields", ["compile"]);
  if (times.has("compile, after renaming fields"))
    await time("breaking", ["breaking", "--against", "before"], { status: 1 });
  return times;
}

async function timeNetworkCommands(time, sources) {
  const nsids = [...sources.values()].map((text) => /namespace (\S+)/.exec(text)[1]);
  const [dns, pds] = await Promise.all([
    startDns(),
    startSandbox({ lexicons: projectPath("lexicons"), patterns: ["com.example.*"] }),
  ]);
  const record = [`did=${(await pds.login("alice.test")).did}`];
  for (const group of ["com.example", ...nsids.map((nsid) => nsid.replace(/\.\w+$/, ""))])
    dns.zone.set(`_lexicon.${group.split(".").reverse().join(".")}`, record);
  dns.zone.set("_atproto.alice.test", record);
  const networkFlags = ["--plc-url", pds.url, "--dns-server", dns.address];
  await time("publish", ["publish", "--yes", ...networkFlags]);
  await time("status", ["status", ...networkFlags]);
  fs.mkdirSync(projectPath("../reader"));
  await time("pull", ["pull", "com.example.*", ...networkFlags], { folder: "../reader" });
  await time("unpublish", ["unpublish", ...nsids, "--yes", ...networkFlags]);
  await Promise.all([dns.close(), pds.close()]);
}

const columns = [];
for (const { unit, usual, sourcesOf } of SHAPES) {
  for (const size of [usual, usual * 10].map((each) => each * Number(flags.times))) {
    const rounds = [];
    while (rounds.length < Number(flags.rounds)) rounds.push(await runRound(sourcesOf(size)));
    columns.push({ title: `${size.toLocaleString("en")} ${unit}`, rounds });
  }
}
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);
printRow(["Command", ...columns.map(({ title }) => title)]);
printRow(["---", ...columns.map(() => "---")]);
for (const name of columns[0].rounds[0].keys())
  printRow([
    `\`${name}\``,
    ...columns.map(({ rounds }) =>
      (median(rounds.map((times) => times.get(name))) / 1000).toFixed(1),
    ),
  ]);
