import fc from "fast-check";
import { cpSync, lstatSync, readdirSync, renameSync, symlinkSync } from "node:fs";
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { main as builtCommand } from "../../dist/cli.js";
import { ROOT } from "../support/build.js";
import { runInProcess } from "../support/in-process.js";
import { project } from "../support/project.js";
import { MAIN, NOTE, recordNamed, teamProject } from "../support/team-project.js";

const OPTIONS =
  "handwritten:\n  - com.example.partner.*\n  - org.patched.thing\ngenerate: { postgres: db, markdown: site }";
const isUsers = (nsid) => /^(com\.example\.|org\.patched\.thing$)/.test(nsid);
const LOOPBACK = ["--dns-server", "127.0.0.1:9", "--plc-url", "http://127.0.0.1:9"];

/** A simulated project. Each user edit contains a unique marker, so a missing marker means lost work. */
class World {
  app = teamProject(
    {
      "lexicons/partner.json": recordNamed("com.example.partner.one"),
      "lexicons/patched.json": recordNamed("org.patched.thing"),
      "lexicons/org/other/pin.json": recordNamed("org.other.pin"),
    },
    OPTIONS,
  );
  /** Each marker, and the kind of file that it was written in. */
  markers = new Map();
  /** Markers that may be backed up without a note, because their file looks like the tool's output. */
  quiet = new Set();
  count = 0;
  printed = "";

  constructor(command) {
    this.command = command;
  }

  marker(kind) {
    const marker = `mark${++this.count}x`;
    this.markers.set(marker, kind);
    return marker;
  }

  files(kind) {
    const all = (folder) =>
      (this.app.has(folder) ? readdirSync(this.app.path(folder), { recursive: true }) : [])
        .map((name) => `${folder}/${name}`)
        .filter((name) => lstatSync(this.app.path(name)).isFile())
        .sort();
    const isExternals = (name) => name.endsWith("externals.tsp");
    if (kind === "json") return [...all("lexicons"), ...all("shared")];
    if (kind === "source") return all("typelex").filter((name) => !isExternals(name));
    if (kind === "generated")
      return [...all("db"), ...all("site"), ...all("typelex").filter(isExternals)];
    if (kind === "draft") return all("drafts");
    return ["tspconfig.yaml"];
  }

  pick(kind, choice) {
    const files = this.files(kind);
    return files[choice % files.length];
  }

  change(kind, choice, edit) {
    const name = this.pick(kind, choice);
    if (name) this.app.write({ [name]: edit(this.app.read(name), this.marker(kind)) });
  }

  isIn(kind, marker) {
    return this.files(kind).some((name) => this.app.read(name).includes(marker));
  }

  async run(...args) {
    const result = await runInProcess(this.app.dir, args, {}, this.command);
    // Only the report of a crash mentions this variable.
    expect(result.output).not.toContain("TSP_LEXICON_DEBUG");
    this.printed += result.output;
    return result;
  }

  /** The markers that are not in the project, in git or in a backup. */
  lost() {
    const history = this.app.git("log", "--all", "-p", "--format=");
    const isNamed = (name) =>
      [`copies/${name}`, `copies/${name.split("/")[0]}:`, "copies:"].some((text) =>
        this.printed.includes(text),
      );
    const copies = this.app.copies();
    return [...this.markers].flatMap(([marker, kind]) => {
      const isImported = kind === "json" && this.isIn("source", marker);
      if (isImported) this.quiet.add(marker);
      const isCopied = copies.some(
        (name) =>
          (this.quiet.has(marker) || isNamed(name)) &&
          this.app.read(`.tsp-lexicon/copies/${name}`).includes(marker),
      );
      return isImported || isCopied || this.isIn(kind, marker) || history.includes(marker)
        ? []
        : marker;
    });
  }
}

const withField = (text, marker) =>
  text.replace('"properties": {', `$& "${marker}": { "type": "boolean" },`);
const builtJsonIn = (world) =>
  world.files("json").findIndex((name) => name.endsWith(basename(NOTE)));
function addJson(world, id) {
  const marker = world.marker("json");
  world.app.write({
    [`lexicons/${marker}.json`]: recordNamed(`${id}.n${world.count}`, {
      [marker]: { type: "boolean" },
    }),
  });
}
function moveJson(world, choice, folder, leavesLink) {
  const name = world.pick("json", choice);
  const place = `${folder}/m${++world.count}-${basename(name ?? "")}`;
  if (!name?.startsWith("lexicons")) return;
  world.app.write({ [place]: "" });
  renameSync(world.app.path(name), world.app.path(place));
  if (leavesLink) symlinkSync(world.app.path(place), world.app.path(name));
}

const USER_ACTIONS = {
  "edit JSON": (world, choice) => world.change("json", choice, withField),
  "edit built JSON": (world) => world.change("json", builtJsonIn(world), withField),
  "repeat a key": (world) =>
    world.change("json", builtJsonIn(world), (text, marker) => {
      world.quiet.add(marker);
      return text.replace(
        '"text":',
        `"text": { "type": "string", "description": "${marker}" }, $&`,
      );
    }),
  "comment in Markdown": (world) =>
    world.change(
      "generated",
      world.files("generated").findIndex((name) => /example\.note\d*\.md$/.test(name)),
      (text, marker) => `${text}\n[//]: # (${marker})\n`,
    ),
  "write a draft": (world) => {
    const marker = world.marker("draft");
    world.app.write({ "drafts/com/example/long.tsp": `// ${marker}\n` });
  },
  "undo with git checkout": (world) => world.app.git("checkout", "-q", "--", "typelex"),
  "undo with git clean": (world) => {
    world.app.git("checkout", "-q", "--", "typelex", "tspconfig.yaml");
    world.app.git("clean", "-qfd", "typelex");
  },
  "edit a source": (world, choice) =>
    world.change("source", choice, (text, marker) =>
      text.replace("model Main {", `$& ${marker}?: boolean;`),
    ),
  "comment in a source": (world, choice) =>
    world.change("source", choice, (text, marker) => `${text}// ${marker}\n`),
  "edit a generated file": (world, choice) =>
    world.change("generated", choice, (text, marker) => `${text}// ${marker}\n`),
  "comment in the configuration": (world) =>
    world.change("config", 0, (text, marker) =>
      text.replace("handwritten:\n", `$&      # ${marker}\n`),
    ),
  "leave conflict markers": (world, choice) =>
    world.change(
      "json",
      choice,
      (text, marker) => `<<<<<<< HEAD\n${text}=======\n${marker}\n>>>>>>> theirs\n`,
    ),
  "resolve conflicts": (world) => {
    for (const name of world.files("json"))
      world.app.replace(name, /<<<<<<< HEAD\n|=======\n[^]*/g, "");
  },
  "write a lexicon": (world, choice) =>
    addJson(world, ["com.example", "com.example.partner", "org.other"][choice % 3]),
  "rename a lexicon": (world) =>
    world.app.replace(MAIN, /example\.note\d*/, `example.note${++world.count}`),
  "rename a file": (world, choice) => moveJson(world, choice, "lexicons/moved", false),
  "link to a file": (world, choice) =>
    moveJson(world, choice, choice % 2 ? "lexicons/real" : "shared", true),
  "link a folder in": (world) => {
    world.app.write({
      [`shared/s${++world.count}/a.json`]: recordNamed(`com.example.s${world.count}`, {
        [world.marker("json")]: { type: "boolean" },
      }),
    });
    const folder = readdirSync(world.app.path("shared"))
      .filter((name) => /^s\d+$/.test(name))
      .sort((a, b) => a.slice(1) - b.slice(1))
      .at(-1);
    symlinkSync(world.app.path(`shared/${folder}`), world.app.path(`lexicons/${folder}`));
  },
  commit: (world) => world.app.commit(),
  "switch branch": (world, choice) => {
    world.app.commit();
    world.app.git("switch", "-q", ["main", "other"][choice % 2]);
  },
  "delete the cache": (world) => world.app.forget(),
};

const COMMANDS = {
  compile: () => ["compile"],
  prune: () => ["compile", "--prune"],
  "prune with wider patterns": () => [
    "compile",
    "com.example.*",
    "org.other.*",
    "org.patched.*",
    "--prune",
  ],
  "compile a part": () => ["compile", "com.example.partner.*", "--prune"],
  "compile elsewhere": () => ["compile", "--out", "scratch"],
  "accept lint": () => ["compile", "--accept-lint"],
  generate: () => ["generate"],
  "generate a part": () => ["generate", "markdown", "org.other.*"],
  import: (world, choice) => ["import", world.pick("json", choice) ?? "lexicons"],
  "import by force": (world, choice) => [
    "import",
    world.pick("json", choice) ?? "lexicons",
    "--force",
  ],
  "import everything by force": () => ["import", "--force"],
  "import another version from outside": (world) => {
    const name = world.files("json").findLast((each) => /^lexicons\/mark/.test(each)) ?? NOTE;
    const id = world.app.has(name) && /"id": "(.*?)"/.exec(world.app.read(name))?.[1];
    world.app.write({ "inbox/theirs.json": recordNamed(id || "com.example.theirs") });
    return ["import", "inbox/theirs.json"];
  },
  "import over the drafts": (world) => {
    const description = "Every letter of mark0123456789x. ".repeat(9);
    world.app.write({
      "inbox/long.json": recordNamed("com.example.long", {
        a: { type: "boolean", description: `// ${description}` },
      }),
    });
    return ["import", "inbox/long.json", "--out", "drafts", "--force"];
  },
  "import a copy": (world) => [
    "import",
    world.app.has(".tsp-lexicon/copies/1") ? ".tsp-lexicon/copies/1" : "lexicons",
    "--force",
  ],
  init: () => ["init", "--no-install", "--namespace", "com.example.*"],
};

/** The lexicons that each command treats as owned. Undefined if a broken lexicon made it fail. */
async function ownedPerCommand(world) {
  const readable = world
    .files("json")
    .flatMap((name) => /^\s*\{[^]*?"id": "(.*?)"/.exec(world.app.read(name))?.[1] ?? []);
  const ids = [...new Set(readable)].sort();
  const named = ({ status, output }, spell = (id) => id) =>
    status ? undefined : ids.filter((id) => new RegExp(`${spell(id)}\\b(?!\\.\\w)`).test(output));
  const outside = project(
    Object.fromEntries(
      ids.map((id) => [`before/${id}.json`, recordNamed(id, { gone: { type: "boolean" } })]),
    ),
    [],
  );

  const sql = await world.run("generate", "sqlite", "--out", outside.path("db"));
  const lint = await world.run("lint", "--json");
  const pull = await world.run("pull", ...ids, ...LOOPBACK);
  return {
    expected: ids.filter(isUsers),
    pull: ids.filter((id) => new RegExp(`${id}: .*\\byours\\b`).test(pull.stderr)),
    scopes: named(await world.run("scopes")),
    generate: named({ ...sql, output: sql.status ? "" : outside.read("db/schema.sql") }, (id) =>
      id.replaceAll(".", "_"),
    ),
    breaking: named(await world.run("breaking", "--against", outside.path("before"))),
    lint: lint.status ? undefined : JSON.parse(lint.stdout).files,
  };
}

/** Runs the steps and describes the first loss, if any. Passing `command` skips the ownership check. */
async function play(steps, command) {
  const world = new World(command);
  await world.run("compile");
  world.app.commit();
  world.app.git("branch", "other");
  for (const [at, [name, choice]] of steps.entries()) {
    const sequence = JSON.stringify(steps.slice(0, at + 1));
    if (USER_ACTIONS[name]) {
      USER_ACTIONS[name](world, choice);
      // Work that the user destroyed does not count as lost by the tool.
      for (const marker of world.lost()) world.markers.delete(marker);
    } else {
      await world.run(...COMMANDS[name](world, choice));
      if (world.lost().length > 0) return `${world.lost()} after ${sequence}`;
    }
    if (command) continue;
    const { expected, pull, ...others } = await ownedPerCommand(world);
    const isBroken = world
      .files("json")
      .some((file) => /^<<<[^]*"id": "(com.example|org.patched)/.test(world.app.read(file)));
    const agreed = isBroken ? undefined : expected;
    expect({ pull, ...others }, sequence).toEqual({
      pull: expected,
      scopes: agreed,
      generate: agreed,
      breaking: agreed,
      lint: agreed?.length,
    });
  }
  return undefined;
}

const stepOf = (names) => fc.tuple(fc.constantFrom(...names), fc.nat(11));
const round = fc.tuple(
  stepOf(Object.keys(USER_ACTIONS)),
  stepOf(Object.keys(USER_ACTIONS)),
  stepOf([...Object.keys(COMMANDS), "compile", "prune"]),
);
const sequences = fc
  .sample(fc.array(round, { minLength: 6, maxLength: 6 }), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 6),
  })
  .map((rounds) => rounds.flat());

test.each(sequences.map((steps, at) => [at + 1, steps]))(
  "random sequence %i loses no work, and all commands agree on which lexicons are owned",
  async (_, steps) => {
    expect(await play(steps)).toBeUndefined();
  },
);

// In each sequence, a file with the user's work looks like the tool's own output.
test.each([
  "edit built JSON, import everything by force, undo with git clean, edit a source, compile",
  "write a lexicon, import everything by force, undo with git clean, prune",
  "write a lexicon, import another version from outside, compile",
  "write a draft, import over the drafts",
  "repeat a key, edit a source, compile",
  "comment in Markdown, compile, edit a source, compile",
])("nothing is lost after: %s", async (sequence) => {
  const steps = sequence.split(", ").map((name) => [name, 0]);
  expect(await play(steps, builtCommand)).toBeUndefined();
});

test("with backups disabled, the same sequences do lose work", async () => {
  const copy = project({}, []);
  for (const name of ["package.json", "dist", "lib"])
    cpSync(`${ROOT}/${name}`, copy.path(name), { recursive: true });
  copy.link("node_modules", `${ROOT}/node_modules`);
  const [chunk] = copy
    .list("dist")
    .filter((name) => copy.read(`dist/${name}`).includes("function storeBackups("));
  copy.write({
    [`dist/${chunk}`]: copy
      .read(`dist/${chunk}`)
      .replace(/function storeBackups\([^{]*\{/, "$& return [];"),
  });
  const { main } = await import(pathToFileURL(copy.path("dist/cli.js")).href);

  let loss;
  for (const steps of sequences) loss ??= await play(steps, main);
  expect(loss).toMatch(/^mark\d+x/);
});
