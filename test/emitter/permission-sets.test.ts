import { IncludeScope } from "@atproto/oauth-scopes";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkRules } from "../../src/checks/rules/index.js";
import { RefScope } from "../../src/lexicon/ref-scope.js";
import { build, clean, ns, summary } from "../support/build.js";

const TARGETS =
  ns('@rec("tid") model Main {} model View {}', "com.example.post") +
  ns("@query op main(): void;", "com.example.feed.list") +
  `@external ${ns("model Main {}", "com.example.stub")}`;
const set = (decorators) => TARGETS + ns(`@permissionSet ${decorators} model Main {}`);
const scopesOf = (def) =>
  new IncludeScope("com.example.t", "did:web:example.com#app").toScopes(def);

test("permissions keep their order, and a PDS grants each of them", async () => {
  const { defs } = await clean(
    set(`@title("Post") @title("Publier", "fr") @detail("Write posts.") @detail("Écrire.", "fr")
      @rpc(feed.list.main, #{ inheritAud: true })
      @repo([post.Main, [stub.Main, "com.example.like"]], #{ action: #["create"] })
      @rpc(["com.example.report"], #{ aud: "*" })`),
  );
  const collection = ["com.example.post", "com.example.stub", "com.example.like"];
  expect(defs.main).toEqual({
    type: "permission-set",
    title: "Post",
    "title:lang": { fr: "Publier" },
    detail: "Write posts.",
    "detail:lang": { fr: "Écrire." },
    permissions: [
      { type: "permission", resource: "rpc", lxm: ["com.example.feed.list"], inheritAud: true },
      { type: "permission", resource: "repo", collection, action: ["create"] },
      { type: "permission", resource: "rpc", lxm: ["com.example.report"], aud: "*" },
    ],
  });
  expect(scopesOf(defs.main)).toHaveLength(3);
});

test.each([
  ["@repo([post.View])", "invalid-permission at post.View"],
  ["@repo([feed.list.main])", "invalid-permission at feed.list.main"],
  ["@rpc([post.Main], #{ inheritAud: true })", "invalid-permission at post.Main"],
  ['@repo(["post"])', 'invalid-permission at "post"'],
  ["@repo([post])", "not-emitted at post"],
  ['@repo("com.example.feed.list")', 'ref-target at @repo("com.example.feed.list")'],
  ['@title("A", "not a tag")', "unusable-value at Main"],
  [
    '@permission("repo", #{ resource: "rpc", collection: #["com.example.post"] })',
    'no-effect at @permission("repo", #{ resource: "rpc", collection: #["com.example.post"] })',
  ],
  ['@title("A") @title("B")', 'no-effect at @title("A")'],
])("%s is reported", async (decorators, expected) => {
  expect(summary(await build(set(decorators)))).toEqual([expected]);
});

test.each([
  '@repo(["org.other.post"])',
  '@repo(["com.examples.post"])',
  '@repo("*")',
  '@repo("com.example.*")',
  "@repo([])",
  "@repo(post.Main, #{ action: #[] })",
  "@rpc(feed.list.main)",
  '@rpc(feed.list.main, #{ aud: "did:web:example.com#app" })',
  '@rpc(feed.list.main, #{ aud: "*", inheritAud: false })',
  '@permission("blob", #{ accept: #["*/*"] })',
  '@repo(post.Main) @extension("description", "Why.", "permissions/0")',
])("%s gets a warning, and a PDS does drop it", async (decorators) => {
  const { defs, problems } = await build(set(decorators));
  expect(problems.map(({ code }) => code)).toEqual(["dropped-permission"]);
  expect(scopesOf(defs.main)).toEqual([]);
});

test("a random permission gets a warning exactly when a PDS drops it", () => {
  const nsid = fc.constantFrom(
    "com.example.a",
    "com.example.sub.b",
    "com.example.c",
    "com.other.a",
    "*",
  );
  const list = fc.oneof({ weight: 9, arbitrary: fc.array(nsid, { maxLength: 2 }) }, nsid);
  const rarely = (arbitrary) =>
    fc.oneof({ weight: 9, arbitrary: fc.constant(undefined) }, arbitrary);
  const entry = fc.oneof(
    fc.record({
      resource: fc.constantFrom("repo", "repo", "repo", "account"),
      collection: list,
      action: fc.option(
        fc.array(fc.constantFrom("create", "update", "delete", "read"), { maxLength: 2 }),
        { nil: undefined },
      ),
      description: rarely(fc.constant("Why.")),
    }),
    fc.record({
      resource: fc.constant("rpc"),
      lxm: list,
      aud: fc.constantFrom(undefined, undefined, "*", "did:web:example.com#app"),
      inheritAud: fc.constantFrom(undefined, true, false),
      action: rarely(fc.constant(["create"])),
    }),
  );
  const outcomes = new Set();
  fc.assert(
    fc.property(entry, (fields) => {
      const permissions = [JSON.parse(JSON.stringify({ type: "permission", ...fields }))];
      const def = { type: "permission-set", permissions };
      const findings = checkRules(
        { lexicon: 1, id: "com.example.t", defs: { main: def } },
        new RefScope([]),
      );
      outcomes.add(findings.length > 0);
      expect(findings.length > 0).toBe(scopesOf(def).length === 0);
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(outcomes.size).toBe(2);
});
