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

test("inherited faults fail no check, and stay in sight", async () => {
  const { app, statuses } = await adopted();
  expect(await statuses()).toEqual([0, 0]);
  expect((await app.tsp("compile", "typelex", "--warn-as-error")).status).toBe(0);
  expect((await app.cli(...CHECKS[0])).stderr).toContain("Not counted: 3 warnings");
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
])("a new fault in the same place fails: %s to %s", async (before, after) => {
  const { app, statuses } = await adopted();
  expect(app.read(AUTH)).toContain(before);
  app.write({ [AUTH]: app.read(AUTH).replace(before, after) });
  await app.cli("compile", "--accept-lint");
  expect(await statuses()).toEqual([1, 1]);
});

test("--accept-lint forgets a fault that is mended", async () => {
  const { app } = await adopted();
  app.write({ [AUTH]: app.read(AUTH).replace('@permission("space")', "") });
  await app.cli("compile", "--accept-lint");
  expect(Object.values(app.json("accepted-lint.json").inherited["com.example.auth"])).toEqual([
    ["names-nothing com.example.gone"],
  ]);
});

test("a stub for a missing lexicon of one's own fails no target, and hides no new ref", async () => {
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

test("--accept-warnings inherits what an earlier import did not", async () => {
  const { app, statuses } = await adopted();
  app.write({ "accepted-lint.json": { ...app.json("accepted-lint.json"), inherited: undefined } });
  expect(await statuses()).toEqual([1, 1]);
  await app.cli("lint", "--accept-warnings");
  expect(await statuses()).toEqual([0, 0]);
});
