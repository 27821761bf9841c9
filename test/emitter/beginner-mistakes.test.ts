import fc from "fast-check";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { build, clean, main, ns, ROOT, summary } from "../support/build.js";

const STYLE = {
  linterRuleSet: { extends: ["typespec-lexicon/recommended", "typespec-lexicon/portable"] },
};
const parts =
  ns('@rec("tid") model Main {}', "com.example.a") +
  ns('@rec("tid") model Main {}', "com.example.b") +
  ns("@query op main(): {};", "com.example.getNotes");
const granting = (decorator) => parts + ns(`@permissionSet ${decorator} model Main {}`);

test("one build reports both the compiler's errors and ours", async () => {
  const result = await build(
    ns(
      '@rec("tid") model Recipe { title: string; at: Date; stars?: float32; @requird a: string }',
      "com.example.recipe",
    ) + main('of?: recipe.Main; level?: "a" | "b"'),
  );
  expect(summary(result).sort()).toEqual([
    "invalid-ref at Date",
    "invalid-ref at Main",
    "invalid-ref at requird",
    "missing-required at at",
    "missing-required at title",
    "not-main at Recipe",
    'open-or-closed at "a" | "b"',
    "unsupported-type at float32",
  ]);
  expect(result.problems.find(({ at }) => at === "Main").message).toMatch(/Recipe.*`model Main`/);
});

test.each([
  main("@maxItems(3) x?: Ingrediant[]"),
  main("@maxLength(3) x?: String"),
  ns("model Main is Bse;"),
  ns("model Main extends Bse {}"),
  ns("model Main { ...Bse }"),
])("one typo gives one error: %s", async (source) => {
  expect((await build(source)).problems.map(({ code }) => code)).toEqual(["invalid-ref"]);
});

test("code before a syntax error is still checked", async () => {
  const { problems } = await build(
    ns("model A { a: string } model Main { b?: string c?: string }"),
  );
  expect(problems.map(({ code }) => code)).toEqual(["token-expected", "missing-required"]);
});

test("a typo that the compiler reports causes no extra diagnostic from us", async () => {
  const source =
    ["records", "methods", "permissions"]
      .map((name) => readFileSync(`${ROOT}/examples/bookshelf/typelex/${name}.tsp`, "utf8"))
      .join("\n")
      .replace(/^import .*/gm, "")
      .replace(/\/\*\*[^]*?\*\//g, "") +
    ns("model Main { @required uri: atUri; @required cid: cid }", "com.atproto.repo.strongRef");
  await clean(source);
  const names = [
    ...source.matchAll(/(?<=@|: |\| |\.\.\.|extends |\w\.(?=[A-Z])|model |union )[A-Za-z]\w*/g),
  ];
  const typos = fc.sample(fc.constantFrom(...names), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 60),
  });
  let tried = 0;
  for (const { index, 0: name } of new Set(typos)) {
    const { program } = await build(`${source.slice(0, index)}Zz${source.slice(index)}`);
    const isOurs = ({ code }) => code.startsWith("typespec-lexicon/");
    // Renaming Main is a separate error, which we are right to report.
    if (
      program.diagnostics.every(isOurs) ||
      (/model $/.test(source.slice(0, index)) && name === "Main")
    )
      continue;
    tried++;
    expect(
      program.diagnostics.filter(isOurs).map(({ message }) => message),
      `${name} at ${index}`,
    ).toEqual([]);
  }
  expect(tried).toBeGreaterThan(30);
}, 120_000);

test.each([
  granting("@repo(a.Main, b.Main)"),
  granting("@repo(a, com.example.b)"),
  granting("@rpc(#[getNotes])"),
  granting('@repo("com.example.a", "com.example.b", #{ action: #["create"] })'),
  granting("@repo(#[a.Main])"),
  granting('@repo([a.Main], { action: ["create"] })'),
  granting('@repo([a.Main], #{ action: "create" })'),
  granting("@rpc([getNotes], #{ inheritAud: true })"),
  granting("@repo([a])"),
  parts + main("@pointsTo(a) x?: atUri"),
  ns("@rec(tid) model Main {}"),
  ns("@rec model Main {}"),
  main('@maxLength("5") x?: string'),
])("applying the suggested fix corrects %s", async (source) => {
  const { problems, text } = await build(source);
  const [edit] = [
    await problems[0].codefixes[0].fix({ replaceText: (range, by) => ({ ...range, by }) }),
  ].flat();
  expect(problems[0].message).toContain(edit.by);
  await clean(text.slice(0, edit.pos) + edit.by + text.slice(edit.end));
});

test.each(["string", "bytes", '("a" | string)'])(
  "the suggested declaration for limiting %s array items clears the warning",
  async (type) => {
    const record = (items, rest = "") =>
      ns(`/** A. */ @rec("tid") model Main { @maxItems(3) x?: ${items}[] } ${rest}`);
    const options = { linterRuleSet: { extends: ["typespec-lexicon/all"] } };
    const unlimited = async (source) =>
      (await build(source, options)).problems.filter(
        ({ code, severity }) => severity === "error" || code.startsWith("unlimited"),
      );
    const [, declaration] = /`(@[^`]*\bItem\b[^`]*)`/.exec(
      (await unlimited(record(type)))[0].message,
    );
    expect(await unlimited(record("Item", declaration))).toEqual([]);
  },
);

test("the suggested models clear the ref-to-record warning", async () => {
  const record = (body, ref) => ns(`/** A. */ @rec("tid") ${body} model View { x?: ${ref} }`);
  const [{ message }] = (await build(record("model Main { a?: boolean }", "Main"), STYLE)).problems;
  const [details, spread] = message.match(/(?<=`)model [^`]*/g);
  await clean(record(`${spread} ${details} { a?: boolean }`, "Details"), STYLE);
});

test.each([
  [{}, "com.example.gone.Main", false],
  [{}, "com.other.gone.Main", true],
  [{ namespaces: ["com.example.*", "com.other.*"] }, "com.other.gone.Main", false],
])("with the options %j, the hint for %s suggests pull: %s", async (options, ref, isAdvised) => {
  const { problems } = await build(main(`x?: ${ref}`), {
    options: { "typespec-lexicon": options },
  });
  expect(
    problems.map(({ message }) => [/pull/.test(message), /`namespace com\./.test(message)]),
  ).toEqual([[isAdvised, !isAdvised]]);
});
