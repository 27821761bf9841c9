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

/** Whatever the user writes has a word of its own in it, which must then be found again. */
class World {
  app = teamProject(
    {
      "lexicons/partner.json": recordNamed("com.example.partner.one"),
      "lexicons/patched.json": recordNamed("org.patched.thing"),
      "lexicons/org/other/pin.json": recordNamed("org.other.pin"),
    },
    OPTIONS,
  );
  /** Each word, and the kind of file that it was written in. */
  words = new Map();
  /** The words whose backup needs no note, since their file passes for the tool's output. */
  quiet = new Set();
  count = 0;
  said = "";

  constructor(command) {
    this.command = command;
  }

  word(kind) {
    const word = `mark${++this.count}x`;
    this.words.set(word, kind);
    return word;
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
    if (name) this.app.write({ [name]: edit(this.app.read(name), this.word(kind)) });
  }

  isIn(kind, word) {
    return this.files(kind).some((name) => this.app.read(name).includes(word));
  }

  async run(...args) {
    const result = await runInProcess(this.app.dir, args, {}, this.command);
    expect(result.output).not.toContain("unexpected fault");
    this.said += result.output;
    return result;
  }

  /** The words that are no longer in place, nor in git, nor in a backup. */
  lost() {
    const history = this.app.git("log", "--all", "-p", "--format=");
    const isNamed = (name) =>
      [`copies/${name}`, `copies/${name.split("/")[0]}:`, "copies:"].some((text) =>
        this.said.includes(text),
      );
    const copies = this.app.copies();
    return [...this.words].flatMap(([word, kind]) => {
      const isImported = kind === "json" && this.isIn("source", word);
      if (isImported) this.quiet.add(word);
      const isCopied = copies.some(
        (name) =>
          (this.quiet.has(word) || isNamed(name)) &&
          this.app.read(`.tsp-lexicon/copies/${name}`).includes(word),
      );
      return isImported || isCopied || this.isIn(kind, word) || history.includes(word) ? [] : word;
    });
  }
}

const withField = (text, word) =>
  text.replace('"properties": {', `$& "${word}": { "type": "boolean" },`);
const builtJsonIn = (world) =>
  world.files("json").findIndex((name) => name.endsWith(basename(NOTE)));
function addJson(world, id) {
  const word = world.word("json");
  world.app.write({
    [`lexicons/${word}.json`]: recordNamed(`${id}.n${world.count}`, {
      [word]: { type: "boolean" },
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

const ACCIDENTS = {
  "edit JSON": (world, choice) => world.change("json", choice, withField),
  "edit built JSON": (world) => world.change("json", builtJsonIn(world), withField),
  "repeat a key": (world) =>
    world.change("json", builtJsonIn(world), (text, word) => {
      world.quiet.add(word);
      return text.replace('"text":', `"text": { "type": "string", "description": "${word}" }, $&`);
    }),
  "comment in Markdown": (world) =>
    world.change(
      "generated",
      world.files("generated").findIndex((name) => /example\.note\d*\.md$/.test(name)),
      (text, word) => `${text}\n[//]: # (${word})\n`,
    ),
  "write a draft": (world) => {
    const word = world.word("draft");
    world.app.write({ "drafts/com/example/long.tsp": `// ${word}\n` });
  },
  "undo with git checkout": (world) => world.app.git("checkout", "-q", "--", "typelex"),
  "undo with git clean": (world) => {
    world.app.git("checkout", "-q", "--", "typelex", "tspconfig.yaml");
    world.app.git("clean", "-qfd", "typelex");
  },
  "edit a source": (world, choice) =>
    world.change("source", choice, (text, word) =>
      text.replace("model Main {", `$& ${word}?: boolean;`),
    ),
  "comment in a source": (world, choice) =>
    world.change("source", choice, (text, word) => `${text}// ${word}\n`),
  "edit a generated file": (world, choice) =>
    world.change("generated", choice, (text, word) => `${text}// ${word}\n`),
  "comment in the configuration": (world) =>
    world.change("config", 0, (text, word) =>
      text.replace("handwritten:\n", `$&      # ${word}\n`),
    ),
  "leave conflict markers": (world, choice) =>
    world.change(
      "json",
      choice,
      (text, word) => `<<<<<<< HEAD\n${text}=======\n${word}\n>>>>>>> theirs\n`,
    ),
  "mend conflicts": (world) => {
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
        [world.word("json")]: { type: "boolean" },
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
  "lose the records": (world) => world.app.forget(),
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

/** What each command takes for the user's records. Undefined where it fails, since one of them is broken. */
async function opinionsOf(world) {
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
    pull: ids.filter((id) => pull.stderr.includes(`${id}: It is yours`)),
    scopes: named(await world.run("scopes")),
    generate: named({ ...sql, output: sql.status ? "" : outside.read("db/schema.sql") }, (id) =>
      id.replaceAll(".", "_"),
    ),
    breaking: named(await world.run("breaking", "--against", outside.path("before"))),
    lint: lint.status ? undefined : JSON.parse(lint.stdout).files,
  };
}

/** Returns the first step after which something is lost. With a `command`, it checks nothing else. */
async function play(steps, command) {
  const world = new World(command);
  await world.run("compile");
  world.app.commit();
  world.app.git("branch", "other");
  for (const [at, [name, choice]] of steps.entries()) {
    const story = JSON.stringify(steps.slice(0, at + 1));
    if (ACCIDENTS[name]) {
      ACCIDENTS[name](world, choice);
      // What the user destroys themselves is not the tool's loss.
      for (const word of world.lost()) world.words.delete(word);
    } else {
      await world.run(...COMMANDS[name](world, choice));
      if (world.lost().length > 0) return `${world.lost()} after ${story}`;
    }
    if (command) continue;
    const { expected, pull, ...others } = await opinionsOf(world);
    const isBroken = world
      .files("json")
      .some((file) => /^<<<[^]*"id": "(com.example|org.patched)/.test(world.app.read(file)));
    const agreed = isBroken ? undefined : expected;
    expect({ pull, ...others }, story).toEqual({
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
  stepOf(Object.keys(ACCIDENTS)),
  stepOf(Object.keys(ACCIDENTS)),
  stepOf([...Object.keys(COMMANDS), "compile", "prune"]),
);
const stories = fc
  .sample(fc.array(round, { minLength: 6, maxLength: 6 }), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 6),
  })
  .map((rounds) => rounds.flat());

test.each(stories.map((steps, at) => [at + 1, steps]))(
  "story %i loses nothing, and all commands agree on what is the user's",
  async (_, steps) => {
    expect(await play(steps)).toBeUndefined();
  },
);

// Each is a sequence in which a file passes for the tool's own output.
test.each([
  "edit built JSON, import everything by force, undo with git clean, edit a source, compile",
  "write a lexicon, import everything by force, undo with git clean, prune",
  "write a lexicon, import another version from outside, compile",
  "write a draft, import over the drafts",
  "repeat a key, edit a source, compile",
  "comment in Markdown, compile, edit a source, compile",
])("nothing is lost after: %s", async (story) => {
  const steps = story.split(", ").map((name) => [name, 0]);
  expect(await play(steps, builtCommand)).toBeUndefined();
});

test("with the gate's copies switched off, the same stories do lose something", async () => {
  const copy = project({}, []);
  for (const name of ["package.json", "dist", "lib"])
    cpSync(`${ROOT}/${name}`, copy.path(name), { recursive: true });
  copy.link("node_modules", `${ROOT}/node_modules`);
  const [chunk] = copy
    .list("dist")
    .filter((name) => copy.read(`dist/${name}`).includes("function storeCopies("));
  copy.write({
    [`dist/${chunk}`]: copy
      .read(`dist/${chunk}`)
      .replace(/function storeCopies\([^{]*\{/, "$& return [];"),
  });
  const { main } = await import(pathToFileURL(copy.path("dist/cli.js")).href);

  let loss;
  for (const steps of stories) loss ??= await play(steps, main);
  expect(loss).toMatch(/^mark\d+x/);
});
