import { expect, test } from "vitest";
import { HEADER } from "../support/build.js";
import { project } from "../support/project.js";

const SOURCE = `${HEADER}namespace com.example.note { model Main { bad_name?: integer; } }`;
const JSON_PATH = "com/example/note.json";
const CONFIG = `emit: [typespec-lexicon]
options:
  typespec-lexicon:
    emitter-output-dir: "{project-root}/out"
    namespaces: [com.example.*]
linter:
  enable: { typespec-lexicon/camel-case: true }
`;

/** What VS Code's "Emit from TypeSpec" writes beside main.tsp. */
const editorConfig = (emitter = "typespec-lexicon") => `emit:
  - "${emitter}"
options:
  "${emitter}":
    emitter-output-dir: "{output-dir}/{emitter-name}"
`;

const createApp = (files = {}) =>
  project({ "tspconfig.yaml": CONFIG, "typelex/main.tsp": SOURCE, ...files });

test.each(["typespec-lexicon", "@typespec/openapi3"])(
  "the editor's configuration for %s is ignored and named",
  async (emitter) => {
    const app = createApp({ "typelex/tspconfig.yaml": editorConfig(emitter) });
    for (const command of ["compile", "compile", "lint"]) {
      const { status, output, stderr } = await app.cli(command);
      expect(status, output).toBe(0);
      expect(output).toContain("camel-case");
      expect(stderr.match(/^note: .*typelex\/tspconfig\.yaml/gm)).toHaveLength(1);
    }
    expect(app.list("out")).toEqual([JSON_PATH]);
    expect(app.has("tsp-output")).toBe(false);
  },
);

test("the note follows a cached build, and does not fail --warn-as-error", async () => {
  const app = createApp({ "typelex/main.tsp": SOURCE.replace("bad_name", "count") });
  expect((await app.cli("compile", "--warn-as-error")).stderr).toBe("");
  app.write({ "typelex/tspconfig.yaml": editorConfig() });
  const { status, stderr } = await app.cli("compile", "--warn-as-error");
  expect(stderr).toContain("typelex/tspconfig.yaml");
  expect(status).toBe(0);
});

test("the root's accepted findings still apply, and init edits the root's configuration", async () => {
  const app = createApp({ "typelex/tspconfig.yaml": editorConfig() });
  await app.cli("compile", "--accept-lint");
  expect(app.has("accepted-lint.json")).toBe(true);
  expect((await app.cli("compile", "--warn-as-error")).status).toBe(0);

  await app.cli("init", "org.example.*", "--no-install");
  expect(app.read("tspconfig.yaml")).toContain("org.example.*");
  expect(app.read("typelex/tspconfig.yaml")).toBe(editorConfig());
});

test.each([
  ["its own namespaces", CONFIG, "typelex/out"],
  ["its own folder", editorConfig().replace("{output-dir}/{emitter-name}", "{cwd}/own"), "own"],
  ["extends", "extends: ../tspconfig.yaml", "typelex/out"],
  ["a linter", `${editorConfig()}linter: {}`, "tsp-output/typespec-lexicon"],
])("a configuration beside the sources is used if it has %s", async (_, config, folder) => {
  const app = createApp({ "typelex/tspconfig.yaml": config });
  expect((await app.cli("compile", "com.example.*")).output).not.toContain("note: ");
  expect(app.list(folder)).toEqual([JSON_PATH]);
});

test.each([{}, { "tspconfig.yaml": 'emit: ["@typespec/openapi3"]' }])(
  "a configuration beside the sources is used if it hides none of ours: %j",
  async (files) => {
    const app = project({
      "typelex/main.tsp": SOURCE,
      "typelex/tspconfig.yaml": editorConfig(),
      ...files,
    });
    expect((await app.cli("compile", "com.example.*")).stderr).toBe("");
    expect(app.list("tsp-output/typespec-lexicon")).toEqual([JSON_PATH]);
  },
);

// The oldest compiler rejects `entrypoint`, so these use a command that does not compile.
test.each([".", "api/src"])(
  "an entrypoint with backslashes is found from %s, with the editor's configuration beside it",
  async (folder) => {
    const app = project({
      "tspconfig.yaml": `${CONFIG}kind: project\nentrypoint: 'api\\src\\main.tsp'`,
      "api/src/main.tsp": SOURCE,
      "api/src/tspconfig.yaml": editorConfig(),
      [`out/${JSON_PATH}`]: {
        lexicon: 1,
        id: "com.example.note",
        defs: { main: { type: "object", properties: { bad_name: { type: "integer" } } } },
      },
    });
    const { output, stderr } = await app.cliIn(folder, "lint");
    expect(output).toContain("camel-case");
    expect(stderr).toMatch(/^note: .*tspconfig\.yaml/m);
  },
);
