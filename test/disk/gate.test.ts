import { spawnSync } from "node:child_process";
import { chmodSync, lstatSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { passGate } from "../../src/disk/gate/index.js";
import { teamProject } from "../support/team-project.js";

/** A project with `apply`, which carries out a plan and returns the notes that the user gets. */
function folder(files = {}) {
  const app = teamProject(files);
  const apply = ({ writes = {}, deletions = [], upToDate = {}, within = ".", ...flags }, tell) => {
    const entries = (byName) =>
      Object.entries(byName).map(([name, content]) => ({ path: app.path(name), content }));
    const notes = [];
    passGate(
      {
        root: app.dir,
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

describe("no backup is needed", () => {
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
