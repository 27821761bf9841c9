import { expect, onTestFinished, test } from "vitest";
import { HEADER } from "../support/build.js";
import { openEditor } from "../support/language-server.js";
import { lexicon, project, record } from "../support/project.js";

async function getEditorCodes(app, path) {
  const editor = await openEditor(app.dir, app.path(path));
  onTestFinished(editor.close);
  const diagnostics = await editor.type(app.read(path));
  return diagnostics.filter(({ severity }) => severity === 1).map(({ code }) => code);
}

const json = (id) => ({ [`lexicons/${id}.json`]: lexicon(id, { main: record() }) });

test.each([
  ["init", "com.example.*", "--import", "--no-install"],
  ["import", "lexicons", "--out", "typelex"],
])("%s gives a lexicon named main a file that is not an entry point", async (...args) => {
  const app = project({ ...json("com.example.main"), ...json("com.example.sub.Main") });
  const { status, output } = await app.cli(...args);
  expect(status, output).toBe(0);
  expect(app.list("typelex/com/example")).toEqual(["main.lexicon.tsp", "sub/Main.lexicon.tsp"]);
  expect(await getEditorCodes(app, "typelex/com/example/main.lexicon.tsp")).toEqual([]);
  expect((await app.cli("compile", "com.example.*", "--check")).status).toBe(0);
});

test("a sub-folder's main.tsp works in the editor once it imports the project's", async () => {
  const app = project({
    "typelex/main.tsp": `${HEADER}import "./feed";\nnamespace com.example.defs { model Tag {} }`,
    "typelex/feed/main.tsp": 'import "./post.tsp";',
    "typelex/feed/post.tsp":
      'namespace com.example.post { @rec("tid") model Main { tag?: defs.Tag; } }',
  });
  expect(await getEditorCodes(app, "typelex/feed/post.tsp")).toContain("invalid-ref");

  app.write({ "typelex/feed/main.tsp": 'import "../main.tsp";\nimport "./post.tsp";' });
  expect(await getEditorCodes(app, "typelex/feed/post.tsp")).toEqual([]);
  expect(await app.cli("compile", "com.example.*")).toMatchObject({ status: 0, stderr: "" });
});
