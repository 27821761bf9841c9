import { compile, formatDiagnostic, NodeHost, resolveCompilerOptions } from "@typespec/compiler";
import { describe, expect, test } from "vitest";
import { lexicon, object, project } from "../support/project.js";

const BODY = "namespace com.example.t { model Main { a?: string; b?: integer } }";
const SOURCE = `import "typespec-lexicon";\n${BODY}`;
const FILE = "com/example/t.json";
const OUT = `tsp-output/typespec-lexicon/${FILE}`;
const [a, b] = [{ type: "string" }, { type: "integer" }];
const EXPECTED = `${JSON.stringify(lexicon("com.example.t", { main: object({ a, b }) }), null, 2)}\n`;
const emit = (app, ...flags) => app.tsp("compile", ".", "--emit", "typespec-lexicon", ...flags);

/** Does what `tsp compile` does, but in this process. Tests of its flags must run the real command. */
async function emitHere(app, entry = "main.tsp", overrides = { emit: ["typespec-lexicon"] }) {
  const entrypoint = app.path(entry);
  const [options] = await resolveCompilerOptions(NodeHost, { entrypoint, cwd: app.dir, overrides });
  const program = await compile({ ...NodeHost, logSink: { log() {} } }, entrypoint, options);
  return {
    status: Number(program.hasError()),
    output: program.diagnostics.map((each) => formatDiagnostic(each)).join("\n"),
  };
}

test("the emitter writes two-space JSON with a final newline, and --list-files lists it", async () => {
  const app = project({ "main.tsp": SOURCE });
  const { status, output } = await emit(app, "--list-files");
  expect([status, app.read(OUT)]).toEqual([0, EXPECTED]);
  expect(output).toContain(FILE);
  expect(app.list("tsp-output")).toHaveLength(1);
});

test("sources that do not import the library are still emitted", async () => {
  const app = project({ "main.tsp": BODY });
  await emitHere(app);
  expect(app.read(OUT)).toBe(EXPECTED);
});

test("equivalent JSON is left untouched, unless its properties are in another order", async () => {
  const defs = (properties) => ({ main: { properties, type: "object" } });
  const same = `\uFEFF${JSON.stringify({ defs: defs({ a, b }), id: "com.example.t", lexicon: 1 })}\r\n`;
  const app = project({ "main.tsp": SOURCE, [OUT]: same });
  await emitHere(app);
  expect(app.read(OUT)).toBe(same);

  app.write({ [OUT]: lexicon("com.example.t", defs({ b, a })) });
  await emitHere(app);
  expect(app.read(OUT)).toBe(JSON.stringify(lexicon("com.example.t", defs({ a, b })), null, 2));
});

test.each([
  ["--dry-run", 0],
  ["--no-emit", 0],
  ["--warn-as-error", 1],
])("%s writes nothing, and still warns", async (flag, status) => {
  const app = project({ "main.tsp": SOURCE.replace("integer", "numeric") });
  const result = await emit(app, flag);
  expect([result.status, app.has("tsp-output")]).toEqual([status, false]);
  expect(result.output).toContain("numeric-as-integer");
});

test("a folder that cannot be written gives an error, not a stack trace", async () => {
  const app = project({ "main.tsp": SOURCE, "tsp-output/typespec-lexicon/com": "a file" });
  const { status, output } = await emit(app);
  expect(status).toBe(1);
  expect(output).toContain("write-failed");
  expect(output).not.toMatch(/\n\s+at /);
});

describe.each(["typespec-lexicon", "@typelex/emitter"])("installed as %s", (name) => {
  const other = name === "typespec-lexicon" ? "@typelex/emitter" : "typespec-lexicon";
  const emitWith = async (options, ...flags) => {
    const config = `emit: ["${name}"]\noptions:\n  "${name}": { ${options} }\n  "${other}": { output-dir: unused }\n`;
    const source = `import "${name}";\nusing Typelex;\n${BODY}`;
    const app = project({ "typelex/main.tsp": source, "tspconfig.yaml": config }, [name]);
    return {
      app,
      ...(await (flags.length
        ? app.tsp("compile", "typelex/main.tsp", ...flags)
        : emitHere(app, "typelex/main.tsp", {}))),
    };
  };

  test.each([
    ["", `tsp-output/${name}`],
    ['emitter-output-dir: "{project-root}/lex"', "lex"],
    ['output-dir: "./lexicons"', "lexicons"],
  ])("the options { %s } write to %s", async (options, folder) => {
    const { app, status } = await emitWith(options);
    expect([status, app.read(`${folder}/${FILE}`)]).toEqual([0, EXPECTED]);
  });

  test("--option sets the folder", async () => {
    const { app } = await emitWith("", "--option", `${name}.emitter-output-dir={cwd}/flag`);
    expect(app.list("flag")).toEqual([FILE]);
  });

  test("a misspelt option is an error", async () => {
    const { app, status, output } = await emitWith('out-dir: "x"');
    expect([status, app.has("tsp-output")]).toEqual([1, false]);
    expect(output).toContain("out-dir");
  });
});
