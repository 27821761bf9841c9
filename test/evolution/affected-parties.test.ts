import { expect, test } from "vitest";
import { describeChange } from "../../src/checks/evolution/changes.js";
import { extractComparablePart } from "../../src/checks/evolution/comparable-part.js";
import { compareVersions } from "../../src/checks/evolution/compare-versions.js";
import { lexicon, object, record } from "../support/project.js";

const ref = (target) => ({ type: "ref", ref: target });
const text = (maxLength) => ({ type: "string", maxLength });
const body = (schema) => ({ encoding: "application/json", schema });
const SHARED = ref("com.example.defs#outer");
const USERS = {
  record: record({ a: SHARED }),
  request: { type: "procedure", input: body(SHARED) },
  response: { type: "query", output: body(SHARED) },
  stream: { type: "subscription", message: { schema: { type: "union", refs: [SHARED.ref] } } },
};
const version = (users, limit) => [
  lexicon("com.example.defs", {
    outer: object({ inner: ref("#inner") }),
    inner: object({ a: text(limit) }),
  }),
  ...users.map((name) => lexicon(`com.example.${name}`, { main: USERS[name] })),
];
const one = (main, more) => [lexicon("com.example.t", { main, ...more })];

// prettier-ignore
test.each([
  [["record"], 4, ["stored-data"], "break"],
  [["record"], 6, ["old-readers"], "break"],
  [["request"], 4, ["old-clients"], "break"],
  [["request"], 6, ["old-servers"], "notice"],
  [["response"], 4, ["old-servers"], "notice"],
  [["stream"], 6, ["old-clients"], "break"],
  [["request", "response"], 4, ["old-clients", "old-servers"], "break"],
  [["record", "response"], 4, ["stored-data", "old-servers"], "break"],
  [[], 4, ["others"], "break"],
])("in a def used by %j, changing a limit from 5 to %i affects %j, and is a %s with servers-first", (users, limit, affects, lenient) => {
  const compare = (serversFirst) => compareVersions(version(users, 5), version(users, limit), { serversFirst }).changes;
  expect(compare(false)).toMatchObject([{ severity: "break", affects }]);
  expect(describeChange(compare(false)[0]).includes("stored data")).toBe(affects.includes("stored-data"));
  expect(compare(true)).toMatchObject([{ severity: lenient }]);
});

test("with servers-first, removing a def or a method is still a breaking change", () => {
  const before = version(["response"], 5);
  for (const after of [
    before.slice(0, 1),
    [lexicon("com.example.defs", { outer: before[0].defs.outer }), before[1]],
  ]) {
    expect(compareVersions(before, after, { serversFirst: true }).changes).toMatchObject([
      { severity: "break", affects: ["old-clients"] },
    ]);
  }
});

test("changes to an ignored lexicon are reported only if a checked lexicon refers to it", () => {
  const policy = { isIgnored: (nsid) => nsid === "com.example.defs" };
  const changes = (users) => compareVersions(version(users, 5), version(users, 4), policy).changes;
  expect([changes([]).length, changes(["record"]).length]).toEqual([0, 1]);
});

const stream = (more) => ({
  type: "subscription",
  message: { schema: { type: "union", refs: [] } },
  ...more,
});
const set = (action) => ({
  type: "permission-set",
  permissions: [{ type: "permission", resource: "space", action }],
});

test.each([
  [stream(), stream({ subprotocol: "xrpc.v1.json" }), ["break"]],
  [stream(), stream({ subprotocol: "xrpc.v0.cbor" }), []],
  [stream({ errors: [{ name: "A" }] }), stream({ errors: [{ name: "B" }] }), ["notice"]],
  [stream(), stream({ errors: [{ name: "B" }] }), []],
  [set(["read"]), set(["read", "write"]), ["break"]],
  [
    { type: "space", a: { b: 1, c: 2 } },
    { type: "space", description: "New.", a: { c: 2, b: 1 } },
    [],
  ],
])("changing %j to %j gives %j", (before, after, severities) => {
  expect(compareVersions(one(before), one(after)).changes.map(({ severity }) => severity)).toEqual(
    severities,
  );
});

const retargeted = (target, limit = 4) =>
  one(object({ x: ref(target), y: text(1) }), {
    old: object({ a: text(5), b: text(5), self: ref("#old") }),
    ...(target === "#old"
      ? {}
      : { fresh: object({ a: text(limit), b: { type: "integer" }, self: ref("#fresh") }) }),
  });

test("a retargeted ref is one finding, and accepting its id does not accept later changes", () => {
  const compare = (accept, limit) =>
    compareVersions(retargeted("#old"), retargeted("#fresh", limit), { accept });
  const { changes } = compare();
  expect(changes).toMatchObject([
    { path: "defs.main.properties.x", old: "com.example.t#old", new: "com.example.t#fresh" },
  ]);
  expect([
    compare([changes[0].id]).changes[0].accepted,
    compare([changes[0].id], 3).changes[0].accepted,
  ]).toEqual([true, false]);

  // The ids that version 0.1 printed for this change must still be accepted.
  const ids = ["a/maxLength:=4", "b/type:=integer"].map(
    (end) => `com.example.t#main/properties/x/properties/${end}`,
  );
  expect(compare(ids)).toMatchObject({ changes: [{ accepted: true }], unmatched: [] });
  expect(compare(ids.slice(1)).changes[0].accepted).toBe(false);
});

test("each ref retargeted into a long chain gets a finding for the change at the chain's end", () => {
  const chain = (prefix, end) =>
    Object.fromEntries(
      Array.from({ length: 1500 }, (_, n) => [
        `${prefix}${n}`,
        object({ next: n < 1499 ? ref(`#${prefix}${n + 1}`) : end }),
      ]),
    );
  const users = (prefix) =>
    Object.fromEntries(
      Array.from({ length: 1500 }, (_, n) => [`user${n}`, object({ x: ref(`#${prefix}${n}`) })]),
    );
  const defs = { ...chain("a", text(5)), ...chain("b", text(4)) };
  const { changes } = compareVersions(
    one(object(), { ...defs, ...users("a") }),
    one(object(), { ...defs, ...users("b") }),
  );
  expect(changes.filter(({ hurts }) => hurts.join() === "stored-data")).toHaveLength(1500);
});

test("an unreadable part of a published lexicon counts as a break, and the rest is still compared", () => {
  const [published] = one(
    record(
      { a: { type: "string", format: "datetme" }, b: { type: "float" }, c: text(5) },
      { required: ["a"] },
    ),
  );
  const { document, gaps } = extractComparablePart(published.id, published);
  const { changes } = compareVersions(
    [document],
    one(record({ a: { type: "integer" }, b: text(1), c: text(5) })),
    { gaps },
  );
  expect(
    changes.map(
      ({ path, severity }) => `${severity} ${path.slice("defs.main.record.properties.".length)}`,
    ),
  ).toEqual(["break a", "break a.type", "break a.format", "break b"]);
});
