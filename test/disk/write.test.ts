import { spawnSync } from "node:child_process";
import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { applyWritePlan, withBackups } from "../../src/disk/write/index.js";
import { Scratch } from "../../src/disk/write/scratch.js";
import { teamProject } from "../support/team-project.js";

const RECORDS = "node_modules/.cache/typespec-lexicon-records";

/** A project with `apply`, which carries out a plan and returns the notes that the user gets. */
function folder(files = {}) {
  const app = teamProject(files);
  const apply = (
    { writes = {}, deletions = [], upToDate = {}, within = ".", root = ".", ...flags },
    tell,
  ) => {
    const entries = (byName) =>
      Object.entries(byName).map(([name, content]) => ({ path: app.path(name), content }));
    const notes = [];
    applyWritePlan(
      {
        root: app.path(root),
        writes: entries(writes).map((write) => ({ ...write, ...flags })),
        deletions: deletions.map((name) => ({
          path: app.path(name),
          within: app.path(within),
          ...flags,
        })),
        upToDate: entries(upToDate),
      },
      tell ?? ((note) => notes.push(note)),
    );
    return notes;
  };
  const backups = () => app.copies().map((name) => app.read(`.tsp-lexicon/copies/${name}`));
  return { ...app, apply, backups };
}

describe("a backup is kept", () => {
  test.each([
    ["that is replaced", { writes: { "a.json": "new" } }],
    ["that is deleted", { deletions: ["a.json"] }],
  ])("of a file %s, and the user is told where", (_, plan) => {
    const app = folder({ "a.json": "mine" });
    expect(app.apply(plan)).toEqual([expect.stringContaining("copies/1/a.json")]);
    expect(app.backups()).toEqual(["mine"]);
  });

  test.each([
    ["passes for output", "mine", { writes: { "a.json": "new" }, upToDate: { "a.json": "mine" } }],
    ["is only added to", "a b", { writes: { "a.json": "a, c b" }, isUserFile: true }],
    ["only changes its layout", "[1,  2]", { writes: { "a.json": "[1, 2]" } }],
    ["is blank", " \n", { writes: { "a.json": "new" } }],
  ])("with no note, of a file that %s", (_, text, plan) => {
    const app = folder({ "a.json": text });
    expect([app.apply(plan), app.backups()]).toEqual([[], [text]]);
  });

  test("of a file that an earlier command only read", () => {
    const app = folder({ "a.json": "mine" });
    app.apply({ upToDate: { "a.json": "mine" } });
    expect([app.apply({ deletions: ["a.json"] }), app.backups()]).toEqual([[], ["mine"]]);
  });

  test("with a note, where the new text has the old letters but not the old words", () => {
    const app = folder({ "a.tsp": "mine" });
    expect(app.apply({ writes: { "a.tsp": "m i n e" }, isUserFile: true })).toHaveLength(1);
  });

  test("of the tool's output once it has been reformatted", () => {
    const app = folder();
    app.apply({ writes: { "a.json": "[1]" } });
    app.write({ "a.json": "[ 1 ]" });
    expect([app.apply({ writes: { "a.json": "[2]" } }), app.backups()]).toEqual([[], ["[ 1 ]"]]);
  });

  test("of a source, even if the tool wrote it", () => {
    const app = folder();
    for (const text of ["one", "two"]) app.apply({ writes: { "a.tsp": text }, isUserFile: true });
    expect(app.backups()).toEqual(["one"]);
  });

  test.each([
    ["layout", "[1]", "[ 1 ]"],
    ["bytes that are not UTF-8", Buffer.from([0x61, 0xe4]), Buffer.from([0x61, 0xf6])],
  ])("of a file that differs from git's only in %s", (_, committed, edited) => {
    const app = folder({ "a.json": committed });
    app.commit();
    app.write({ "a.json": edited });
    app.apply({ writes: { "a.json": "new" } });
    expect(app.copies()).toEqual(["1/a.json"]);
  });

  test("of a file that is staged but not committed", () => {
    const app = folder();
    app.commit();
    app.write({ "a.json": "mine" });
    app.git("add", "a.json");
    app.apply({ deletions: ["a.json"] });
    expect(app.backups()).toEqual(["mine"]);
  });

  test("of what an editor saves while the plan is being carried out", () => {
    const app = folder({ "a.json": "mine" });
    const saveOnce = () => app.has("b.json") || app.write({ "b.json": "just saved" });
    app.apply({ writes: { "a.json": "new", "b.json": "new" } }, saveOnce);
    expect([app.backups(), app.read("b.json")]).toEqual([["mine", "just saved"], "new"]);
  });

  test("of each of two files whose backups would have the same name", () => {
    const app = folder({ "a_b.json": "one", "a:b.json": "two" });
    app.apply({ deletions: ["a_b.json", "a:b.json"] });
    expect(app.backups()).toEqual(["one", "two"]);
  });

  test("once for the same content, and again if that backup was changed", () => {
    const app = folder();
    const replace = () => (app.write({ "a.json": "mine" }), app.apply({ deletions: ["a.json"] }));
    expect([replace(), replace()].flat()).toEqual([
      expect.stringContaining("copies/1/a.json"),
      expect.stringContaining("copies/1/a.json"),
    ]);
    app.write({ ".tsp-lexicon/copies/1/a.json": "changed" });
    replace();
    expect(app.backups()).toEqual(["changed", "mine"]);
  });
});

describe("backups", () => {
  const filesNamed = (count, text = "mine") =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => [`out/${i}.json`, `${text} ${i}`]));

  test("of one command share a folder, and more than five get one note", () => {
    const app = folder(filesNamed(6));
    const notes = app.apply({ deletions: Object.keys(filesNamed(6)) });
    expect(notes).toEqual([
      expect.stringMatching(/6 files .*\.tsp-lexicon.copies.1: .*out.0\.json/),
    ]);
    expect(app.copies()).toEqual(Object.keys(filesNamed(6)).map((name) => `1/${name}`));
    app.write(filesNamed(5, "other"));
    expect(app.apply({ deletions: Object.keys(filesNamed(5)) })).toHaveLength(5);
  });

  test("in several folders get a note that names the folder above", () => {
    const app = folder(filesNamed(1));
    app.apply({ deletions: ["out/0.json"] });
    app.write(filesNamed(6));
    expect(app.apply({ deletions: Object.keys(filesNamed(6)) })).toEqual([
      expect.stringMatching(/\.tsp-lexicon.copies: /),
    ]);
  });

  test("are numbered after the newest folder, even if older ones were removed", () => {
    const app = folder({ "a.json": "mine" });
    for (const name of ["9", "12", "old13", "14old"])
      app.write({ [`.tsp-lexicon/copies/${name}/x`]: "" });
    app.apply({ deletions: ["a.json"] });
    expect(app.copies()).toContain("13/a.json");
  });

  test("of a file outside the project stay inside the backup folder", () => {
    const app = folder({ "a.json": "mine", "app/x": "" });
    app.apply({ deletions: ["a.json"], root: "app" });
    expect(app.read("app/.tsp-lexicon/copies/1/_/a.json")).toBe("mine");
  });

  test("are ignored by git", () => {
    const app = folder();
    app.commit();
    app.write({ "a.json": "mine" });
    app.apply({ deletions: ["a.json"] });
    expect([app.backups(), app.git("status", "--porcelain")]).toEqual([["mine"], ""]);
  });

  test("of a known edit are kept and announced with their base, even if git has the file", () => {
    const app = folder({ "a.json": "[1]" });
    app.commit();
    const loss = { describe: () => "edited", companion: { ending: ".base", content: "before" } };
    expect(app.apply({ writes: { "a.json": "[ 1 ]" }, loss })).toEqual(["edited"]);
    expect([app.backups(), app.read(".tsp-lexicon/copies/1/a.json.base")]).toEqual([
      ["[1]"],
      "before",
    ]);
  });

  test("keep what an editor saves over an existing file while the plan is being carried out", () => {
    const app = folder({ "a.json": "mine", "b.json": "b" });
    let saves = 0;
    const saveOnce = () => saves++ || app.write({ "b.json": "just saved" });
    app.apply({ writes: { "a.json": "new", "b.json": "new" } }, saveOnce);
    expect(app.backups()).toEqual(["mine", "b", "just saved"]);
  });

  test("are kept if the record of written files has another version", () => {
    const app = folder();
    app.apply({ writes: { "a.json": "one" } });
    app.editJson(`${RECORDS}/written.json`, (record) => (record.version = 2));
    app.apply({ writes: { "a.json": "two" } });
    expect(app.backups()).toEqual(["one"]);
  });

  test("are kept of output that comes back after it was deleted, or after eight later versions", () => {
    const app = folder();
    app.apply({ writes: { "b.json": "deleted" } });
    app.apply({ deletions: ["b.json"] });
    for (let i = 0; i <= 8; i++) app.apply({ writes: { "a.json": `version ${i}` } });
    app.write({ "a.json": "version 0", "b.json": "deleted", "c.json": "version 1" });
    app.apply({ deletions: ["a.json", "b.json", "c.json"] });
    expect(app.backups()).toEqual(["version 0", "deleted"]);
  });

  test("are kept of a file that another host was given and did not write", async () => {
    const app = folder();
    const plan = { root: app.dir, writes: [{ path: app.path("a.json"), content: "mine" }] };
    await withBackups(
      plan,
      () => {},
      async () => {},
    );
    app.write({ "a.json": "mine" });
    app.apply({ deletions: ["a.json"] });
    expect(app.backups()).toEqual(["mine"]);
  });
});

describe("no backup is needed", () => {
  test("of a file that is written again with the same content", () => {
    const app = folder({ "a.json": "mine" });
    app.apply({ writes: { "a.json": "mine" } });
    expect(app.copies()).toEqual([]);
  });

  test("of what the tool wrote, whatever its line endings and wherever it was moved", () => {
    const app = folder();
    for (const text of ["1\n", "2\n"]) app.apply({ writes: { "a.json": text } });
    app.write({ "a.json": "1\r\n", "moved.json": "2\n" });
    app.apply({ writes: { "a.json": "3\n" }, deletions: ["moved.json"] });
    expect([app.has(".tsp-lexicon"), app.has("moved.json")]).toEqual([false, false]);
  });

  test("of what the last commit has, whatever its line endings", () => {
    const app = folder({ "a.json": "mine\n" });
    app.commit();
    app.write({ "a.json": "mine\r\n" });
    expect([app.apply({ deletions: ["a.json"] }), app.has(".tsp-lexicon")]).toEqual([[], false]);
  });
});

describe("nothing changes if", () => {
  test("a deletion leads out of its folder through a link", () => {
    const app = folder({ "shared/a.json": "theirs", "out/b.json": "old" });
    app.link("out/linked", app.path("shared"));
    const plan = { deletions: ["out/b.json", "out/linked/a.json"], within: "out" };
    expect(() => app.apply(plan)).toThrow(/linked.a\.json/);
    expect([app.read("shared/a.json"), app.read("out/b.json")]).toEqual(["theirs", "old"]);
  });

  test.each(["link.json", "linked/a.json"])("%s is a second path to one file", (other) => {
    const app = folder({ "out/a.json": "old" });
    symlinkSync(app.path("out/a.json"), app.path("link.json"));
    app.link("linked", app.path("out"));
    expect(() => app.apply({ writes: { "out/a.json": "1", [other]: "2" } })).toThrow(/one file/);
    expect(app.read("out/a.json")).toBe("old");
  });

  test("one of the user's files is read-only", () => {
    const app = folder({ "a.tsp": "old", "b.tsp": "old" });
    chmodSync(app.path("b.tsp"), 0o444);
    const plan = { writes: { "a.tsp": "new", "b.tsp": "new" }, isUserFile: true };
    expect(() => app.apply(plan)).toThrow(/b\.tsp.*read-only/);
    expect([app.read("a.tsp"), app.read("b.tsp")]).toEqual(["old", "old"]);
  });

  test.each([
    ["a folder is in the way", "b.json/x"],
    ["a file is where a folder is needed", "out"],
  ])("%s", (_, obstacle) => {
    const app = folder({ "a.json": "old", [obstacle]: "" });
    const writes = { "a.json": "new", "b.json": "new", "out/c.json": "new" };
    expect(() => app.apply({ writes })).toThrow(/(b|c)\.json/);
    const leftovers = readdirSync(app.dir).filter((name) => name.endsWith(".tmp"));
    expect([app.read("a.json"), leftovers]).toEqual(["old", []]);
  });

  test("the backup cannot be stored", () => {
    const app = folder({ "out/a.json": "mine", ".tsp-lexicon": "a file" });
    expect(() => app.apply({ writes: { "out/a.json": "new" } })).toThrow(/\.tsp-lexicon/);
    expect([app.list("out"), app.read("out/a.json")]).toEqual([["a.json"], "mine"]);
  });
});

test.each([0o755, 0o600, 0o444])("replaced output keeps the file mode %i", (mode) => {
  const app = folder({ "a.sql": "old" });
  chmodSync(app.path("a.sql"), mode);
  app.apply({ writes: { "a.sql": "new" } });
  expect([app.read("a.sql"), statSync(app.path("a.sql")).mode & 0o777]).toEqual(["new", mode]);
});

test("a link is written through, and deleting one leaves its target", () => {
  const app = folder({ "real.json": "old" });
  symlinkSync(app.path("real.json"), app.path("link.json"));
  app.apply({ writes: { "link.json": "new" } });
  expect(lstatSync(app.path("link.json")).isSymbolicLink()).toBe(true);
  app.apply({ deletions: ["link.json"] });
  expect([app.has("link.json"), app.read("real.json")]).toEqual([false, "new"]);
});

test("temporary files of a dead process are removed, and those of a running one stay", () => {
  const named = (pid, number = 0) => `.tsp-lexicon-${pid}-${number}.tmp`;
  const [dead, running] = [spawnSync("true").pid, process.ppid];
  const names = [named(dead), named(running), named(running, 1), "mine.tmp"];
  const app = folder(Object.fromEntries(names.map((name) => [`out/${name}`, ""])));
  utimesSync(app.path(`out/${named(running, 1)}`), 0, 0);
  app.apply({ writes: { "out/a.json": "new" } });
  expect(app.list("out")).toEqual([named(running), "a.json", "mine.tmp"]);
});

test("a link to a file that does not exist yet is written through", () => {
  const app = folder();
  symlinkSync("made/real.json", app.path("link.json"));
  app.apply({ writes: { "link.json": "new" } });
  expect(app.read("made/real.json")).toBe("new");
});

test("a deletion removes the folders that it empties, but not the output folder", () => {
  const app = folder({
    "out/a/b/1.json": "",
    "out/a/b/2.json": "",
    "out/c/3.json": "",
    "out/c/4.json": "",
  });
  app.apply({ deletions: ["out/a/b/1.json", "out/a/b/2.json", "out/c/3.json"], within: "out" });
  expect(readdirSync(app.path("out"))).toEqual(["c"]);
  app.apply({ deletions: ["out/c/4.json"], within: "out" });
  expect(readdirSync(app.path("out"))).toEqual([]);
});

test("a file that cannot be replaced at the last moment is named, and no temporary file stays", () => {
  const app = folder({ "out/a.json": "mine" });
  const blockSecond = () => app.write({ "out/b.json/x": "" });
  const plan = { writes: { "out/a.json": "new", "out/b.json": "new" } };
  expect(() => app.apply(plan, blockSecond)).toThrow(/Could not change .*b\.json/);
  expect(app.list("out")).toEqual(["a.json", "b.json/x"]);
});

test("a scratch folder is removed with all that it holds", async () => {
  const scratch = new Scratch();
  scratch.write("a/b", Buffer.from("b"));
  const filled = await scratch.fill("c", [Buffer.from("c")]);
  expect([join(scratch.path, "a/b"), filled].map((path) => readFileSync(path, "utf8"))).toEqual([
    "b",
    "c",
  ]);
  scratch.remove();
  expect(existsSync(scratch.path)).toBe(false);
});
