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
import { TempFolder } from "../../src/disk/write/temp-folder.js";
import { teamProject } from "../support/team-project.js";

const RECORDS = "node_modules/.cache/typespec-lexicon-records";

/** A project with `apply`, which applies a write plan and returns the notes shown to the user. */
function folder(files = {}) {
  const app = teamProject(files);
  const apply = (
    { writes = {}, deletions = [], upToDate = {}, within = ".", root = ".", ...flags },
    onNote,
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
      onNote ?? ((note) => notes.push(note)),
    );
    return notes;
  };
  const backups = () => app.copies().map((name) => app.read(`.tsp-lexicon/copies/${name}`));
  return { ...app, apply, backups };
}

describe("when a backup is made", () => {
  test.each([
    ["that is replaced", { writes: { "a.json": "new" } }],
    ["that is deleted", { deletions: ["a.json"] }],
  ])("a file %s is backed up, with a note that gives the backup's path", (_, plan) => {
    const app = folder({ "a.json": "mine" });
    expect(app.apply(plan)).toEqual([expect.stringContaining("copies/1/a.json")]);
    expect(app.backups()).toEqual(["mine"]);
  });

  test.each([
    [
      "matches the expected output",
      "mine",
      { writes: { "a.json": "new" }, upToDate: { "a.json": "mine" } },
    ],
    ["is only added to", "a b", { writes: { "a.json": "a, c b" }, isUserFile: true }],
    ["only changes its layout", "[1,  2]", { writes: { "a.json": "[1, 2]" } }],
    ["is blank", " \n", { writes: { "a.json": "new" } }],
  ])("a file that %s is backed up without a note", (_, text, plan) => {
    const app = folder({ "a.json": text });
    expect([app.apply(plan), app.backups()]).toEqual([[], [text]]);
  });

  test("a file that an earlier command only read is backed up", () => {
    const app = folder({ "a.json": "mine" });
    app.apply({ upToDate: { "a.json": "mine" } });
    expect([app.apply({ deletions: ["a.json"] }), app.backups()]).toEqual([[], ["mine"]]);
  });

  test("splitting the old text's words counts as a change, so the backup gets a note", () => {
    const app = folder({ "a.tsp": "mine" });
    expect(app.apply({ writes: { "a.tsp": "m i n e" }, isUserFile: true })).toHaveLength(1);
  });

  test("generated output is backed up once it has been reformatted", () => {
    const app = folder();
    app.apply({ writes: { "a.json": "[1]" } });
    app.write({ "a.json": "[ 1 ]" });
    expect([app.apply({ writes: { "a.json": "[2]" } }), app.backups()]).toEqual([[], ["[ 1 ]"]]);
  });

  test("a source file is backed up even if the tool wrote it", () => {
    const app = folder();
    for (const text of ["one", "two"]) app.apply({ writes: { "a.tsp": text }, isUserFile: true });
    expect(app.backups()).toEqual(["one"]);
  });

  test.each([
    ["layout", "[1]", "[ 1 ]"],
    ["bytes that are not UTF-8", Buffer.from([0x61, 0xe4]), Buffer.from([0x61, 0xf6])],
  ])(
    "a file that differs from the committed version only in %s is backed up",
    (_, committed, edited) => {
      const app = folder({ "a.json": committed });
      app.commit();
      app.write({ "a.json": edited });
      app.apply({ writes: { "a.json": "new" } });
      expect(app.copies()).toEqual(["1/a.json"]);
    },
  );

  test("a file that is staged but not committed is backed up", () => {
    const app = folder();
    app.commit();
    app.write({ "a.json": "mine" });
    app.git("add", "a.json");
    app.apply({ deletions: ["a.json"] });
    expect(app.backups()).toEqual(["mine"]);
  });

  test("a file that an editor creates during the write is backed up", () => {
    const app = folder({ "a.json": "mine" });
    const saveOnce = () => app.has("b.json") || app.write({ "b.json": "just saved" });
    app.apply({ writes: { "a.json": "new", "b.json": "new" } }, saveOnce);
    expect([app.backups(), app.read("b.json")]).toEqual([["mine", "just saved"], "new"]);
  });

  test("two files whose backups would have the same name are both backed up", () => {
    const app = folder({ "a_b.json": "one", "a:b.json": "two" });
    app.apply({ deletions: ["a_b.json", "a:b.json"] });
    expect(app.backups()).toEqual(["one", "two"]);
  });

  test("the same content is backed up once, and again if that backup was changed", () => {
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

describe("how backups are stored", () => {
  const filesNamed = (count, text = "mine") =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => [`out/${i}.json`, `${text} ${i}`]));

  test("one command's backups share a folder, and more than five get a single note", () => {
    const app = folder(filesNamed(6));
    const notes = app.apply({ deletions: Object.keys(filesNamed(6)) });
    expect(notes).toEqual([
      expect.stringMatching(/\b6 files.*\.tsp-lexicon.copies.1\b.*out.0\.json/),
    ]);
    expect(app.copies()).toEqual(Object.keys(filesNamed(6)).map((name) => `1/${name}`));
    app.write(filesNamed(5, "other"));
    expect(app.apply({ deletions: Object.keys(filesNamed(5)) })).toHaveLength(5);
  });

  test("a note about backups in several folders names their parent folder", () => {
    const app = folder(filesNamed(1));
    app.apply({ deletions: ["out/0.json"] });
    app.write(filesNamed(6));
    expect(app.apply({ deletions: Object.keys(filesNamed(6)) })).toEqual([
      expect.stringMatching(/\.tsp-lexicon.copies(?![/\\])/),
    ]);
  });

  test("a new backup folder is numbered after the highest, even if older ones were removed", () => {
    const app = folder({ "a.json": "mine" });
    for (const name of ["9", "12", "old13", "14old"])
      app.write({ [`.tsp-lexicon/copies/${name}/x`]: "" });
    app.apply({ deletions: ["a.json"] });
    expect(app.copies()).toContain("13/a.json");
  });

  test("the backup of a file outside the project stays inside the backup folder", () => {
    const app = folder({ "a.json": "mine", "app/x": "" });
    app.apply({ deletions: ["a.json"], root: "app" });
    expect(app.read("app/.tsp-lexicon/copies/1/_/a.json")).toBe("mine");
  });

  test("backups are ignored by git", () => {
    const app = folder();
    app.commit();
    app.write({ "a.json": "mine" });
    app.apply({ deletions: ["a.json"] });
    expect([app.backups(), app.git("status", "--porcelain")]).toEqual([["mine"], ""]);
  });

  test("a known manual edit is reported and backed up with its base version, even if git has the file", () => {
    const app = folder({ "a.json": "[1]" });
    app.commit();
    const loss = { describe: () => "edited", companion: { ending: ".base", content: "before" } };
    expect(app.apply({ writes: { "a.json": "[ 1 ]" }, loss })).toEqual(["edited"]);
    expect([app.backups(), app.read(".tsp-lexicon/copies/1/a.json.base")]).toEqual([
      ["[1]"],
      "before",
    ]);
  });

  test("an existing file that an editor saves during the write is backed up in both versions", () => {
    const app = folder({ "a.json": "mine", "b.json": "b" });
    let saves = 0;
    const saveOnce = () => saves++ || app.write({ "b.json": "just saved" });
    app.apply({ writes: { "a.json": "new", "b.json": "new" } }, saveOnce);
    expect(app.backups()).toEqual(["mine", "b", "just saved"]);
  });

  test("output is backed up if written.json has an unknown version", () => {
    const app = folder();
    app.apply({ writes: { "a.json": "one" } });
    app.editJson(`${RECORDS}/written.json`, (record) => (record.version = 2));
    app.apply({ writes: { "a.json": "two" } });
    expect(app.backups()).toEqual(["one"]);
  });

  test("old output is backed up if it reappears after deletion, or after eight later versions", () => {
    const app = folder();
    app.apply({ writes: { "b.json": "deleted" } });
    app.apply({ deletions: ["b.json"] });
    for (let i = 0; i <= 8; i++) app.apply({ writes: { "a.json": `version ${i}` } });
    app.write({ "a.json": "version 0", "b.json": "deleted", "c.json": "version 1" });
    app.apply({ deletions: ["a.json", "b.json", "c.json"] });
    expect(app.backups()).toEqual(["version 0", "deleted"]);
  });

  test("content that a custom compiler host was given but did not write is backed up", async () => {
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

describe("when no backup is made", () => {
  test("a file that is rewritten with the same content is not backed up", () => {
    const app = folder({ "a.json": "mine" });
    app.apply({ writes: { "a.json": "mine" } });
    expect(app.copies()).toEqual([]);
  });

  test("the tool's own output is not backed up, even if moved or given other line endings", () => {
    const app = folder();
    for (const text of ["1\n", "2\n"]) app.apply({ writes: { "a.json": text } });
    app.write({ "a.json": "1\r\n", "moved.json": "2\n" });
    app.apply({ writes: { "a.json": "3\n" }, deletions: ["moved.json"] });
    expect([app.has(".tsp-lexicon"), app.has("moved.json")]).toEqual([false, false]);
  });

  test("committed content is not backed up, even with other line endings", () => {
    const app = folder({ "a.json": "mine\n" });
    app.commit();
    app.write({ "a.json": "mine\r\n" });
    expect([app.apply({ deletions: ["a.json"] }), app.has(".tsp-lexicon")]).toEqual([[], false]);
  });
});

describe("a rejected plan changes no files", () => {
  test("a deletion through a symlink that leaves the output folder is rejected", () => {
    const app = folder({ "shared/a.json": "theirs", "out/b.json": "old" });
    app.link("out/linked", app.path("shared"));
    const plan = { deletions: ["out/b.json", "out/linked/a.json"], within: "out" };
    expect(() => app.apply(plan)).toThrow(/linked.a\.json/);
    expect([app.read("shared/a.json"), app.read("out/b.json")]).toEqual(["theirs", "old"]);
  });

  test.each(["link.json", "linked/a.json"])(
    "writing different content to one file through %s is rejected",
    (other) => {
      const app = folder({ "out/a.json": "old" });
      symlinkSync(app.path("out/a.json"), app.path("link.json"));
      app.link("linked", app.path("out"));
      expect(() => app.apply({ writes: { "out/a.json": "1", [other]: "2" } })).toThrow(
        /out.a\.json.*link/,
      );
      expect(app.read("out/a.json")).toBe("old");
    },
  );

  test("a plan is rejected if one of the user's files is read-only", () => {
    const app = folder({ "a.tsp": "old", "b.tsp": "old" });
    chmodSync(app.path("b.tsp"), 0o444);
    const plan = { writes: { "a.tsp": "new", "b.tsp": "new" }, isUserFile: true };
    expect(() => app.apply(plan)).toThrow(/b\.tsp.*read-only/);
    expect([app.read("a.tsp"), app.read("b.tsp")]).toEqual(["old", "old"]);
  });

  test.each([
    ["a folder is in the way", "b.json/x"],
    ["a file is where a folder is needed", "out"],
  ])("a plan is rejected if %s", (_, obstacle) => {
    const app = folder({ "a.json": "old", [obstacle]: "" });
    const writes = { "a.json": "new", "b.json": "new", "out/c.json": "new" };
    expect(() => app.apply({ writes })).toThrow(/(b|c)\.json/);
    const leftovers = readdirSync(app.dir).filter((name) => name.endsWith(".tmp"));
    expect([app.read("a.json"), leftovers]).toEqual(["old", []]);
  });

  test("a plan is rejected if a backup cannot be stored", () => {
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

test("writing to a symlink updates its target, and deleting it keeps the target", () => {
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

test("writing to a dangling symlink creates its target", () => {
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

test("a failure in the final rename reports the file, and leaves no temporary file", () => {
  const app = folder({ "out/a.json": "mine" });
  const blockSecond = () => app.write({ "out/b.json/x": "" });
  const plan = { writes: { "out/a.json": "new", "out/b.json": "new" } };
  expect(() => app.apply(plan, blockSecond)).toThrow(/out.b\.json(?!')/);
  expect(app.list("out")).toEqual(["a.json", "b.json/x"]);
});

test("a scratch folder is removed with its contents", async () => {
  const scratch = new TempFolder();
  scratch.write("a/b", Buffer.from("b"));
  const filled = await scratch.writeStream("c", [Buffer.from("c")]);
  expect([join(scratch.path, "a/b"), filled].map((path) => readFileSync(path, "utf8"))).toEqual([
    "b",
    "c",
  ]);
  scratch.remove();
  expect(existsSync(scratch.path)).toBe(false);
});
