import { IncludeScope, isAtprotoOauthScope, ScopePermissions } from "@atproto/oauth-scopes";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseScope } from "../../src/checks/scopes/syntax.js";
import { lexicon, object, project, record } from "../support/project.js";

const AUD = "did:web:api.example.com#appview";
const entry = (resource, more) => ({ type: "permission", resource, ...more });
const SET = {
  type: "permission-set",
  permissions: [
    entry("repo", { collection: ["com.example.post"] }),
    entry("rpc", { lxm: ["com.example.get"], inheritAud: true }),
    entry("repo", { collection: ["com.example.like", "org.other.like"] }),
  ],
};
const blob = (...accept) => ({ type: "blob", accept });
const DOCUMENTS = [
  lexicon("com.example.auth", { main: SET }),
  lexicon("com.example.post", {
    main: record({
      a: blob("image/png", "text/vtt"),
      b: { type: "ref", ref: "org.other.defs#media" },
    }),
  }),
  lexicon("com.example.like", { main: record() }),
  lexicon("com.example.get", { main: { type: "query" } }),
  lexicon("com.example.put", { main: { type: "procedure" } }),
  lexicon("org.other.defs", {
    media: object({ a: blob("image/*", "application/ld+json") }),
    unused: blob("video/*"),
  }),
  lexicon("org.other.like", { main: record() }),
];
const scopes = (files, ...args) =>
  project({
    ...Object.fromEntries(DOCUMENTS.map((each) => [`lexicons/${each.id}.json`, each])),
    ...files,
  }).cli("scopes", "com.example.*", ...args);

test.each([AUD, "*"])(
  "with the audience %s, a PDS grants all that the lexicons need, and no more",
  async (aud) => {
    const { stdout, stderr } = await scopes({}, "--aud", aud);
    const written = stdout.trim().split(" ");
    expect([written.filter((each) => !isAtprotoOauthScope(each)), stderr]).toEqual([[], ""]);
    const granted = new ScopePermissions(
      written.flatMap((each) => IncludeScope.fromString(each)?.toScopes(SET) ?? each),
    );
    const allowed = (names, isAllowed) => names.filter(isAllowed);
    const ids = DOCUMENTS.map(({ id }) => id);
    expect(
      allowed(ids, (collection) => granted.allowsRepo({ collection, action: "delete" })),
    ).toEqual(["com.example.post", "com.example.like"]);
    expect(allowed(ids, (lxm) => granted.allowsRpc({ lxm, aud: AUD }))).toEqual([
      "com.example.get",
      "com.example.put",
    ]);
    expect(
      allowed(["image/gif", "text/vtt", "application/ld+json", "video/mp4"], (mime) =>
        granted.allowsBlob({ mime }),
      ),
    ).toHaveLength(3);
    expect((await scopes({ "a.json": { scope: stdout.trim() } }, "--check", "a.json")).stdout).toBe(
      "Every scope is sound, and all is covered.\n",
    );
  },
);

test("without an audience it says which methods are left out", async () => {
  expect(await scopes({})).toMatchObject({
    stdout:
      "atproto include:com.example.auth repo:com.example.like blob:application/ld+json blob:image/* blob:text/vtt\n",
    stderr: expect.stringContaining("com.example.get, com.example.put"),
  });
});

test("--check names each faulty scope, and what is not covered", async () => {
  const scope =
    "atproto include:com.example.auth repo:com.example.* repo:com.example.lik rpc:com.example.put repo:com.example.get repo:org.far.away?action=create,delete blob:*/*";
  const { status, stdout, stderr } = await scopes({ "a.json": { scope } }, "--check", "a.json");
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /whole NSID.*\n.*Did you mean com.example.like.*\n.*needs aud.*\n.*not a record.*\n.*repeat action=/,
  );
  expect(stdout).toBe(
    "Not covered, of the records: com.example.like\nNot covered, of the methods: com.example.get com.example.put\n5 faults.\n",
  );
  expect((await scopes({ "a.json": { scope: "atproto" } }, "--check", "a.json")).status).toBe(0);
  expect((await scopes({ "a.json": {} }, "--check", "a.json")).stderr).toContain('no "scope"');
});

test("a scope is malformed just when the official library refuses it", () => {
  const value = fc.constantFrom(
    "*",
    "a.b.c",
    "a.b.*",
    "",
    "image/*",
    "*/*",
    "a/b/c",
    "create",
    "read",
    "email",
    "handle",
    "generic",
    "did:web:a.com%23b",
    "did:web:a.com",
    "did:key:z%23b",
    "did:web:a.com:p%23b",
  );
  const name = fc.constantFrom(
    "collection",
    "action",
    "lxm",
    "aud",
    "accept",
    "attr",
    "nsid",
    "other",
  );
  const scope = fc
    .tuple(
      fc.constantFrom(
        "repo",
        "rpc",
        "blob",
        "include",
        "account",
        "identity",
        "transition",
        "atproto",
      ),
      fc.option(value),
      fc.array(fc.tuple(name, value), { maxLength: 2 }),
    )
    .map(
      ([resource, first, rest]) =>
        resource +
        (first === null ? "" : `:${first}`) +
        (rest.length ? `?${rest.map((pair) => pair.join("=")).join("&")}` : ""),
    );
  const all = fc.sample(scope, { seed: 1, numRuns: 30_000 });
  expect(all.filter(isAtprotoOauthScope).length).toBeGreaterThan(500);
  expect(
    all.filter((each) => (typeof parseScope(each) !== "string") !== isAtprotoOauthScope(each)),
  ).toEqual([]);
});
