import { expect, test } from "vitest";
import { compareVersions as compare } from "../../src/checks/evolution/compare-versions.js";
import { lexicon, object, record } from "../support/project.js";

const compareVersions = (...args) => compare(...args).changes;

const string = (more = {}) => ({ type: "string", ...more });
const integer = (more = {}) => ({ type: "integer", ...more });
const ref = (target) => ({ type: "ref", ref: target });
const union = (refs, more = {}) => ({ type: "union", refs, ...more });
const blob = (more) => ({ type: "blob", ...more });
const body = (schema) => ({ encoding: "application/json", schema });
const set = (...permissions) => ({ type: "permission-set", permissions });
const repo = (collection, action) => ({
  type: "permission",
  resource: "repo",
  collection,
  ...(action && { action }),
});

const SHARED = {
  a: object({ n: integer() }),
  twin: object({ n: integer() }),
  b: object({ n: string() }),
  short: string({ maxLength: 3 }),
  tree: object({ kids: { type: "array", items: ref("#tree") } }),
  forest: object({ kids: { type: "array", items: ref("#forest") } }),
};
const OTHER = lexicon("org.other.defs", {
  a: object({ n: integer() }),
  b: object({ n: ref("#s") }),
  s: string(),
});
const withMain = (main) => [lexicon("com.example.t", { main, ...SHARED }), OTHER];
const outcome = (before, after) =>
  compareVersions(before, after).map(({ severity, hurts }) =>
    severity === "break" ? hurts.join("+") : severity,
  );

const [OLD_DATA, OLD_READERS, BOTH] = ["stored-data", "old-readers", "stored-data+old-readers"];

// prettier-ignore
test.each([
  [string(), integer(), [BOTH]],
  [string({ maxLength: 9 }), string({ maxLength: 8 }), [OLD_DATA]],
  [string({ maxGraphemes: 9 }), string(), [OLD_READERS]],
  [integer({ minimum: 0 }), integer({ minimum: -1 }), [OLD_READERS]],
  [integer(), integer({ minimum: 0 }), [OLD_DATA]],
  [string(), string({ minLength: 0 }), []],
  [string(), string({ format: "did" }), [OLD_DATA]],
  [string({ format: "uri" }), string({ format: "did" }), [BOTH]],
  [string({ const: "a" }), string({ const: "b" }), [BOTH]],
  [string({ enum: ["a"] }), string({ enum: ["a", "b"] }), [OLD_READERS]],
  [string({ enum: ["a", "b"] }), string({ enum: ["b", "a"] }), []],
  [string({ knownValues: ["a"] }), string({ knownValues: ["b"], description: "New." }), ["notice"]],
  [string({ knownValues: ["a"] }), string({ knownValues: ["a", "b"], description: "New." }), []],
  [blob({ accept: [] }), blob({}), [OLD_READERS]],
  [blob({ accept: ["*/*"] }), blob({ accept: [] }), [OLD_DATA]],
  [string({ default: "a" }), string(), ["notice"]],
  [blob({ accept: ["image/*"] }), blob({ accept: ["image/png"] }), [OLD_DATA]],
  [blob({ accept: ["*/*"] }), blob({}), []],
  [blob({ maxSize: 1 }), blob({ maxSize: 2 }), [OLD_READERS]],
  [{ type: "array", items: string() }, { type: "array", items: integer() }, [BOTH]],
  [union(["#a"]), union(["#a", "#b"]), []],
  [union(["#a", "#b"]), union(["#a"]), [BOTH]],
  [union(["#a"]), union(["#twin"]), [BOTH]],
  [union(["#a"], { closed: true }), union(["#a", "#b"], { closed: true }), [OLD_READERS]],
  [union(["#a"]), union(["#a"], { closed: true }), [OLD_DATA]],
  [union(["#a", "#b"]), union(["com.example.t#b", "#a"], { closed: false }), []],
  [ref("#main"), ref("com.example.t"), []],
  [ref("#a"), ref("#twin"), ["notice"]],
  [ref("#a"), ref("org.other.defs#a"), ["notice"]],
  [ref("#b"), ref("org.other.defs#b"), ["notice"]],
  [ref("#tree"), ref("#forest"), ["notice"]],
  [string({ maxLength: 3 }), ref("#short"), []],
  [string({ maxLength: 4 }), ref("#short"), [OLD_DATA]],
  [ref("#a"), ref("#b"), [BOTH]],
  [ref("#a"), ref("#main"), [BOTH]],
  [ref("net.away.a"), ref("net.away.a#main"), []],
  [ref("net.away.a"), ref("net.away.b"), [BOTH]],
])("changing a field from %j to %j gives %j", (before, after, expected) => {
  expect(outcome(withMain(record({ x: before })), withMain(record({ x: after })))).toEqual(expected);
});

const x = { x: string() };
const params = (more) => ({ type: "params", properties: x, ...more });
const subscription = (refs) => ({ type: "subscription", message: { schema: union(refs) } });

// prettier-ignore
test.each([
  [record(), record(x, { nullable: ["x"] }), []],
  [record(x), record(), ["notice"]],
  [record(), record(x, { required: ["x"] }), [OLD_DATA]],
  [record(x, { required: ["x"] }), record(x), [OLD_READERS]],
  [record(x, { required: ["x"] }), record(), [OLD_READERS]],
  [record(x), record(x, { nullable: ["x"] }), [OLD_READERS]],
  [record(), { ...record(), key: "literal:self" }, [BOTH]],
  [record(), object(), [BOTH]],
  [{ type: "query" }, { type: "query", parameters: params(), errors: [{ name: "Gone" }] }, []],
  [{ type: "query" }, { type: "query", parameters: params({ required: ["x"] }) }, [OLD_DATA]],
  [{ type: "query" }, { type: "procedure" }, [BOTH]],
  [{ type: "query", output: body(object()) }, { type: "query" }, [BOTH]],
  [{ type: "query" }, { type: "query", output: body(object()) }, ["notice"]],
  [{ type: "query", output: body(SHARED.a) }, { type: "query", output: body(ref("#a")) }, []],
  [{ type: "query", output: body(object()) }, { type: "query", output: body() }, [OLD_READERS]],
  [{ type: "procedure" }, { type: "procedure", input: body(object()) }, [BOTH]],
  [{ type: "procedure", input: { encoding: "a/b" } }, { type: "procedure", input: { encoding: "a/c" } }, [BOTH]],
  [subscription(["#a", "#b"]), subscription(["#a"]), [BOTH]],
  [subscription(["#a"]), { ...subscription(["#a"]), parameters: params({ required: ["x"] }) }, [OLD_DATA]],
  [set(repo(["a.b.c"])), set(repo(["a.b.c"], ["create"])), ["notice"]],
  [set(repo(["a.b.c", "a.b.d"])), set(repo(["a.b.d"]), repo(["a.b.c"], ["delete", "update", "create"])), []],
])("changing a def from %j to %j gives %j", (before, after, expected) => {
  expect(outcome(withMain(before), withMain(after))).toEqual(expected);
});

test("removing a def or a lexicon is a breaking change, and adding one is not", () => {
  const [one, two] = [{ a: object() }, { a: object(), b: { type: "token" } }].map((defs) => [
    lexicon("com.example.t", defs),
  ]);
  expect([outcome(two, one), outcome(one, []), outcome(one, two), outcome([], one)]).toEqual([
    [OLD_DATA],
    [OLD_DATA],
    [],
    [],
  ]);
});

test("a chain of refs longer than the stack is followed to its end", () => {
  const chain = (prefix, last) =>
    Object.fromEntries(
      Array.from({ length: 20_000 }, (_, i) => [
        `${prefix}${i}`,
        i ? object({ next: ref(`#${prefix}${i - 1}`) }) : last,
      ]),
    );
  const defs = { ...chain("a", string()), ...chain("b", integer()) };
  const version = (target) => [
    lexicon("com.example.t", { main: record({ x: ref(target) }), ...defs }),
  ];
  expect(outcome(version("#a19999"), version("#b19999"))).toEqual([BOTH]);
});
