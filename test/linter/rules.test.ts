import { expect, test } from "vitest";
import { $linter } from "../../src/linter/index.js";
import { build, main, ns, summary } from "../support/build.js";

const record = (fields, rest = "") => ns(`@rec("tid") model Main { ${fields} } ${rest}`);
const query = (args) => ns(`@query op main(${args}): {};`);
const only = (rule) => ({ linterRuleSet: { enable: { [`typespec-lexicon/${rule}`]: true } } });
const ALL = { linterRuleSet: { extends: ["typespec-lexicon/all"] } };

// For each rule: a source that violates it, the text that is marked, and a similar source that passes.
// prettier-ignore
const CASES = {
  "camel-case": [main("created_at?: datetime;"), "created_at", main("createdAt2?: datetime;")],
  "error-case": [ns("@query @errors(gone) op main(): {}; model gone {}"), "gone", ns('@query @errors("Gone") op main(): {};')],
  "known-value-case": [main('x?: "inReview" | string;'), "x", main('x?: "in-review" | Done | string; y?: "pt-BR" | language;', "@token model Done {}")],
  "missing-description": [main("", "@token model Done {}"), "Done", main("", "/** Over. */ @token model Done {}")],
  "missing-title": [ns("@permissionSet model Main {}"), "Main", ns('@permissionSet @title("T") model Main {}')],
  "unlimited-length": [record("a?: Part;", "model Part { x?: string[] }"), "x", record('a?: did; b?: "b"; c?: E;', '@closed union E { "e" } model View { x?: string }')],
  "unlimited-known-values": [record('x?: "a" | string;'), "x", main('x?: "a" | string;')],
  "grapheme-bytes": [main("@maxGraphemes(10) @maxLength(99) x?: string;"), "x", main("@maxGraphemes(10) @maxLength(200) x?: string;")],
  "format-with-length": [main("@maxLength(99) x?: uri;"), "x", main("x?: uri;")],
  "large-field": [record("@maxBytes(20481) x?: bytes;"), "x", record("@maxBytes(20480) x?: bytes;")],
  "closed-set": [main("x?: U;", "@closed @inline union U { A } model A {}"), "x", main("x?: A | unknown;", "model A {}")],
  "handle-in-record": [record("x?: handle;"), "x", main("x?: handle;")],
  "unknown-in-record": [record("x?: unknown;"), "x", record("x?: unknown | never;")],
  "account-parameter": [query("x?: did[]"), "x", query("x?: atIdentifier")],
  "missing-output": [ns("@procedure op main(): void;"), "main", query("")],
  "boolean-default": [query("x?: boolean = true"), "x", query("x?: boolean = false")],
  "main-in-defs": [ns("model Main {}", "com.example.defs"), "Main", ns("model A {}", "com.example.defs")],
  "token-spelling": [main('x?: "#done" | string;', "@token model Done {}"), "x", main('x?: Done | "#fff" | string;', "@token model Done {}")],
  "ref-to-record": [record("x?: Main[];"), "x", record("x?: A;", "model A {}")],
  "nsid-identifier": [ns("model Main {}", "com.`2048`.t"), "t", main("") + ns("model Main {}", "com.example.t.u")],
  "portable-name": [main("`a-b`?: did;"), "`a-b`", main("a_b?: did;")],
  "portable-shape": [main("x?: integer = -1;"), "x", main("@minValue(-1) x?: integer = -1;")],
  "unknown-key": [main('@extension("x-a", 1) x?: did;'), "x", main("x?: did;")],
  "lexicon-and-group": [main("") + ns("model Main {}", "com.example.t.u"), "t", main("") + ns("model Main {}", "com.example.tu")],
};

test("every rule has a test case", () => {
  expect(Object.keys(CASES).sort()).toEqual($linter.rules.map(({ name }) => name).sort());
});

test("the released sets have not gained a rule", () => {
  const sizes = ["recommended", "portable", "all"].map(
    (set) => Object.keys($linter.ruleSets[set].enable).length,
  );
  expect(sizes).toEqual([10, 5, 24]);
});

test.each(Object.entries(CASES))(
  "%s reports a violation, but not valid code or externals",
  async (rule, [bad, place, good]) => {
    expect(summary(await build(bad, only(rule)))).toEqual([`${rule} at ${place}`]);
    expect(summary(await build(good, only(rule)))).toEqual([]);
    const external = bad.replaceAll("namespace", "@external namespace");
    expect(
      summary(
        await build(external, {
          linterRuleSet: { ...ALL.linterRuleSet, ...only(rule).linterRuleSet },
        }),
      ),
    ).toEqual([]);
  },
);

test("a rule can be silenced in one place, or switched off", async () => {
  const source = record(
    '#suppress "typespec-lexicon/unlimited-length" "Published."\na?: string; b?: string;',
  );
  const recommended = { extends: ["typespec-lexicon/recommended"] };
  expect(summary(await build(source, { linterRuleSet: recommended }))).toEqual([
    "missing-description at Main",
    "unlimited-length at b",
  ]);
  const disable = { "typespec-lexicon/unlimited-length": "Not for us." };
  expect(summary(await build(source, { linterRuleSet: { ...recommended, disable } }))).toEqual([
    "missing-description at Main",
  ]);
});

test("a message mentions published lexicons only if its advice would be a breaking change", async () => {
  const { problems } = await build(record("a?: string;"), ALL);
  const warns = Object.fromEntries(
    problems.map(({ code, message }) => [code, message.includes("published")]),
  );
  expect(warns).toEqual({ "missing-description": false, "unlimited-length": true });
});

test.each([
  [
    ns("model Main {}", "com.example.feed.post") + ns("model Main {}", "com.example.feedPost"),
    /lex-cli.*atcute/,
  ],
  [record("", '@def("record") model R {}'), /lex-cli.*\bRecord\b/],
  [main("", '@def("a.b") model R {}'), /indigo/],
  [
    ns("@query op main(): a.Main;") +
      '@external namespace com.example.a { @rec("tid") model Main {} }',
    /\bbody\b.*model Details/,
  ],
])("a portability warning names the affected SDK or the fix: %s", async (source, message) => {
  const { problems } = await build(source, {
    linterRuleSet: { extends: ["typespec-lexicon/portable"] },
  });
  expect(problems[0].message).toMatch(message);
});
