import { expect, test } from "vitest";
import { lexicon, project, record } from "../support/project.js";

const AUTH = "typelex/com/example/auth.tsp";
const CHECKS = [
  ["compile", "--check", "--warn-as-error"],
  ["lint", "--warn-as-error"],
];

async function adopted() {
  const app = project({
    "lexicons/auth.json": lexicon("com.example.auth", {
      main: {
        type: "permission-set",
        title: "Notes",
        permissions: [
          { type: "permission", resource: "repo", collection: ["com.example.gone"] },
          { type: "permission", resource: "space" },
        ],
      },
    }),
    "lexicons/post.json": lexicon("com.example.post", {
      main: record({ a: { type: "ref", ref: "com.example.post#lost" } }),
    }),
  });
  await app.cli("init", "com.example.*", "--import", "--no-install");
  const statuses = async () => {
    await app.cli("compile");
    return Promise.all(CHECKS.map(async (args) => (await app.cli(...args)).status));
  };
  return { app, statuses };
}

test("warnings inherited from imported JSON are shown, but do not fail --warn-as-error", async () => {
  const { app, statuses } = await adopted();
  expect(await statuses()).toEqual([0, 0]);
  expect((await app.tsp("compile", "typelex", "--warn-as-error")).status).toBe(0);
  expect((await app.cli(...CHECKS[0])).stderr).toMatch(/\b3 warnings.*accepted-lint\.json/);
  expect((await app.cli("compile")).stderr.match(/ - warning /g)).toHaveLength(3);
  expect((await app.cli("lint")).stdout.match(/\(inherited\)/g)).toHaveLength(3);
  app.write({
    [AUTH]: app.read(AUTH).replace('"com.example.gone"', 'post.Main, "com.example.gone"'),
  });
  expect(await statuses()).toEqual([0, 0]);
});

test.each([
  ['"com.example.gone"', '"com.example.new", "com.example.gone"'],
  ['"com.example.gone"', '"com.example.other"'],
  ['@permission("space")', '@permission("time")'],
  ['@permission("space")', '@permission("space") @permission("space")'],
])("a new warning at the same location fails: %s changed to %s", async (before, after) => {
  const { app, statuses } = await adopted();
  expect(app.read(AUTH)).toContain(before);
  app.write({ [AUTH]: app.read(AUTH).replace(before, after) });
  await app.cli("compile", "--accept-lint");
  expect(await statuses()).toEqual([1, 1]);
});

test("--accept-lint removes a fixed warning from the inherited list", async () => {
  const { app } = await adopted();
  app.write({ [AUTH]: app.read(AUTH).replace('@permission("space")', "") });
  await app.cli("compile", "--accept-lint");
  expect(Object.values(app.json("accepted-lint.json").inherited["com.example.auth"])).toEqual([
    ["names-nothing com.example.gone"],
  ]);
});

test("an inherited ref to a missing owned lexicon passes --warn-as-error, but a new ref to it fails", async () => {
  const app = project({
    "lexicons/b.json": lexicon("com.example.b", {
      main: record({ x: { type: "ref", ref: "com.example.gone#v" } }),
    }),
    "tspconfig.yaml": "options: { typespec-lexicon: { generate: { markdown: md } } }",
  });
  await app.cli("init", "com.example.*", "--import", "--no-install");
  expect((await app.cli("compile", "--warn-as-error")).status).toBe(0);
  const source = "typelex/com/example/b.tsp";
  app.write({ [source]: app.read(source).replace("x?:", "y?: gone.V; x?:") });
  const { status, stderr } = await app.cli("compile", "--warn-as-error");
  expect([status, stderr.match(/dangling-ref/g).length]).toEqual([1, 1]);
});

test("--accept-warnings records existing warnings that an earlier import did not", async () => {
  const { app, statuses } = await adopted();
  app.write({ "accepted-lint.json": { ...app.json("accepted-lint.json"), inherited: undefined } });
  expect(await statuses()).toEqual([1, 1]);
  await app.cli("lint", "--accept-warnings");
  expect(await statuses()).toEqual([0, 0]);
});
