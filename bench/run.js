// Times this package against typelex 0.4.0, in turns, on the same compiler and the same sources.
// Usage: npm run bench -- [--node 24] [--compiler latest] [--rounds 7] [--sizes 20,400]
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { cpus } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { installBoth, LAYOUTS, writeProject } from "./projects.js";
import { inTurns, median, timeProcess } from "./timing.js";

const { values: flags } = parseArgs({
  options: {
    node: { type: "string" },
    compiler: { type: "string", default: "1.11.0" },
    rounds: { type: "string", default: "7" },
    sizes: { type: "string", default: "20,400,4000" },
  },
});
const rounds = Number(flags.rounds);
const { ours, typelex, node } = installBoth(flags);

function getCompileCommand(installFolder, ...extraArgs) {
  const PATH = [dirname(node), join(installFolder, "node_modules/.bin"), process.env.PATH].join(
    delimiter,
  );
  const args = [
    join(installFolder, "node_modules/.bin/typelex"),
    "compile",
    "com.example.*",
    ...extraArgs,
  ];
  return [node, args, { cwd: join(installFolder, "project"), env: { ...process.env, PATH } }];
}

/** The command with which TypeSpec users run an emitter. */
function getTspCommand(installFolder) {
  const tsp = join(installFolder, "node_modules/@typespec/compiler/cmd/tsp.js");
  const args = [tsp, "compile", "typelex/main.tsp", "--emit", "@typelex/emitter"];
  return [node, args, { cwd: join(installFolder, "project") }];
}

function timeColdBuild(installFolder, command = getCompileCommand(installFolder)) {
  for (const path of ["project/lexicons", "project/tsp-output", "node_modules/.cache"])
    fs.rmSync(join(installFolder, path), { recursive: true, force: true });
  return timeProcess(...command);
}

function readOutput(installFolder) {
  const folder = join(installFolder, "project/lexicons");
  const names = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".json"));
  return names.sort().map((name) => JSON.parse(fs.readFileSync(join(folder, name), "utf8")));
}

/** Times from saving an edit until its JSON is written. The first edit is only a warm-up. */
async function timeWatch(source) {
  const child = spawn(...getCompileCommand(ours, "--watch"));
  let output = "";
  child.stdout.on("data", (text) => (output += text));
  const until = async (condition) => {
    while (!condition()) await sleep(2);
  };
  const json = join(ours, "project/lexicons/com/example/group0/record3.json");
  const times = [];
  for (let edit = 0; edit <= rounds; edit++) {
    await until(() => output.split("Watching").length > edit + 1);
    await sleep(300);
    const text = fs
      .readFileSync(source, "utf8")
      .replace(/What it says[^.]*/, `What it says, ${edit}`);
    const started = performance.now();
    fs.writeFileSync(source, text);
    await until(() => fs.readFileSync(json, "utf8").includes(`says, ${edit}`));
    times.push(performance.now() - started);
  }
  child.kill();
  await once(child, "exit");
  return { ms: median(times.slice(1)) };
}

async function runScenario(count, layout) {
  const [source] = [ours, typelex].map((installFolder) =>
    writeProject(join(installFolder, "project"), count, layout),
  );
  const [, plain] = inTurns(
    rounds,
    [typelex, ours].map(
      (installFolder) => () => timeColdBuild(installFolder, getTspCommand(installFolder)),
    ),
  );
  const [theirs, cold, unchanged] = inTurns(rounds, [
    () => timeColdBuild(typelex),
    () => timeColdBuild(ours),
    () => timeProcess(...getCompileCommand(ours)),
  ]);
  const written = readOutput(ours);
  if (written.length !== count || !isDeepStrictEqual(written, readOutput(typelex)))
    throw new Error("The two tools wrote different JSON.");

  const formatCell = ({ ms, ratio = ms / theirs.ms }) => `${ms.toFixed(0)} (${ratio.toFixed(2)})`;
  const cells = [
    `${count}, ${layout}`,
    theirs.ms.toFixed(0),
    ...[cold, unchanged, await timeWatch(source)].map(formatCell),
    `${cold.mb.toFixed(0)} / ${theirs.mb.toFixed(0)}`,
    formatCell(plain),
  ];
  console.log(`| ${cells.join(" | ")} |`);
}

const { version } = JSON.parse(
  fs.readFileSync(join(ours, "node_modules/@typespec/compiler/package.json")),
);
const nodeVersion = execFileSync(node, ["--version"], { encoding: "utf8" }).trim();
console.log(
  `Node ${nodeVersion}, compiler ${version}, ${cpus().length} × ${cpus()[0].model}, median of ${rounds}\n`,
);
console.log(
  "| Lexicons | typelex | From nothing | Nothing changed | `--watch` | MB, ours / typelex | Plain `tsp compile` |",
);
console.log("| --- | --- | --- | --- | --- | --- | --- |");
for (const size of flags.sizes.split(","))
  for (const layout of LAYOUTS) await runScenario(Number(size), layout);
