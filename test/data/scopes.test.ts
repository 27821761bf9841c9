import {
  IncludeScope,
  isAtprotoOauthScope,
  ScopePermissions,
  ScopePermissionsTransition,
} from "@atproto/oauth-scopes";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkScopes } from "../../src/checks/oauth/check-scopes.js";
import { getAccessNeeds, getRequiredScopes } from "../../src/checks/oauth/required-scopes.js";
import { parseScope } from "../../src/checks/oauth/scope-syntax.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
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
    const check = await scopes({ "a.json": { scope: stdout.trim() } }, "--check", "a.json");
    expect(check).toMatchObject({ status: 0, stderr: "" });
    // Anything uncovered would be listed by its NSID or MIME type.
    expect(check.stdout).not.toMatch(/com\.example|\//);
  },
);

test("without --aud, scopes lists the methods that it omits", async () => {
  expect(await scopes({})).toMatchObject({
    stdout:
      "atproto include:com.example.auth repo:com.example.like blob:application/ld+json blob:image/* blob:text/vtt\n",
    stderr: expect.stringContaining("com.example.get, com.example.put"),
  });
});

test("--check reports each invalid scope, and the lexicons that are not covered", async () => {
  const scope =
    "atproto include:com.example.auth repo:com.example.* repo:com.example.lik rpc:com.example.put repo:com.example.get repo:org.far.away?action=create,delete blob:*/*";
  const { status, stdout, stderr } = await scopes({ "a.json": { scope } }, "--check", "a.json");
  expect(status).toBe(1);
  expect(stderr.trimEnd().split("\n")).toEqual(
    [
      /"repo:com.example.\*".*NSID/,
      /"repo:com.example.lik".*com.example.like/,
      /"rpc:com.example.put".*\baud\b/,
      /"repo:com.example.get".*\brecord\b/,
      /"create,delete".*action=/,
    ].map((line) => expect.stringMatching(line)),
  );
  expect(stdout).toMatch(
    /^.*: com.example.like\n.*: com.example.get com.example.put\n.*\b5\b.*\n$/,
  );
  expect((await scopes({ "a.json": { scope: "atproto" } }, "--check", "a.json")).status).toBe(0);
  expect((await scopes({ "a.json": {} }, "--check", "a.json")).stderr).toContain('"scope"');
});

test("a scope is malformed exactly when the official library rejects it", () => {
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

test("for random sets and scopes, what is covered is what the official library allows", () => {
  const [records, methods] = [
    ["com.example.a", "com.example.x.b", "org.other.c"],
    ["com.example.get", "com.example.x.put", "chat.bsky.talk"],
  ];
  const [actions, services] = [
    ["create", "update", "delete"],
    [AUD, "did:web:old.example.com#app"],
  ];
  const types = { "image/png": ["image/png"], "video/*": ["video/mp4", "video/other"] };
  const some = (values) => fc.shuffledSubarray(values, { minLength: 1, maxLength: 2 });
  const mostly = (usual, ...odd) =>
    fc.oneof({ weight: 8, arbitrary: usual }, fc.constantFrom(...odd));
  const permission = fc.oneof(
    fc.record({
      resource: fc.constant("repo"),
      collection: mostly(some(records), ["*"], [], records[0]),
      action: mostly(some(actions), undefined, undefined, [], ["read"], "create"),
    }),
    fc.record({
      resource: fc.constant("rpc"),
      lxm: mostly(some(methods), ["*"]),
      aud: fc.constantFrom(undefined, undefined, "*", AUD),
      inheritAud: fc.constantFrom(undefined, true, true, false),
    }),
    fc.constant({ resource: "blob", accept: ["*/*"] }),
  );
  const query = (name, values) =>
    values.map((value) => `${name}=${encodeURIComponent(value)}`).join("&");
  const scope = fc.oneof(
    fc
      .tuple(
        fc.constantFrom("com.example.auth", "com.example.x.auth"),
        fc.subarray(services, { maxLength: 1 }),
      )
      .map(([id, aud]) => `include:${id}${aud.length ? `?${query("aud", aud)}` : ""}`),
    fc
      .tuple(some([...records, "*"]), fc.subarray(actions))
      .map(
        ([ids, verbs]) =>
          `repo?${[query("collection", ids), query("action", verbs)].filter(Boolean).join("&")}`,
      ),
    fc
      .tuple(some([...methods, "*"]), fc.constantFrom(...services, "*"))
      .map(([ids, aud]) => `rpc?${query("lxm", ids)}&${query("aud", [aud])}`),
    some(["image/png", "image/*", "IMAGE/PNG", "video/mp4", "video/*", "*/*"]).map(
      (accept) => `blob?${query("accept", accept)}`,
    ),
    mostly(fc.constant("transition:email"), "transition:generic", "transition:chat.bsky"),
  );
  const sets = fc.tuple(...[0, 1].map(() => fc.array(permission, { maxLength: 4 })));

  fc.assert(
    fc.property(
      sets,
      fc.uniqueArray(scope, { maxLength: 5 }),
      fc.constantFrom(undefined, ...services, "*"),
      (lists, written, aud) => {
        const documents = JSON.parse(
          JSON.stringify([
            ...["com.example.auth", "com.example.x.auth"].map((id, at) =>
              lexicon(id, {
                main: {
                  type: "permission-set",
                  permissions: lists[at].map((each) => ({ type: "permission", ...each })),
                },
              }),
            ),
            ...records.map((id) =>
              lexicon(id, { main: record({ file: blob(...Object.keys(types)) }) }),
            ),
            ...methods.map((id) => lexicon(id, { main: { type: "query" } })),
          ]),
        );
        const index = new LexiconIndex(documents);
        const needs = getAccessNeeds(index, documents);
        const uncoveredBy = (scopes) => {
          const granted = new ScopePermissionsTransition(
            scopes.flatMap((each) => {
              const include = IncludeScope.fromString(each);
              return include?.toScopes(index.document(include.nsid).defs.main) ?? each;
            }),
          );
          return {
            records: records.flatMap((collection) => {
              const lacking = actions.filter(
                (action) => !granted.allowsRepo({ collection, action }),
              );
              return lacking.length === 3
                ? collection
                : lacking.length
                  ? `${collection} (${lacking.join(", ")})`
                  : [];
            }),
            methods: methods.filter(
              (lxm) =>
                !(aud ? [aud] : services).some((each) => granted.allowsRpc({ lxm, aud: each })),
            ),
            blobs: Object.keys(types).filter(
              (type) => !types[type].every((mime) => granted.allowsBlob({ mime })),
            ),
          };
        };
        expect(
          checkScopes(["atproto", ...written].join(" "), { index, needs, owns: () => false, aud })
            .uncovered,
        ).toEqual(uncoveredBy(written));
        const { scopes, methodsNeedingAudience: lackingAudience } = getRequiredScopes(
          index,
          needs,
          aud,
        );
        expect(uncoveredBy(scopes)).toEqual({ records: [], methods: lackingAudience, blobs: [] });
      },
    ),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1500) },
  );
});

const CLIENT = {
  client_id: "https://app.example.com/client.json",
  redirect_uris: ["https://app.example.com/callback"],
  grant_types: ["authorization_code"],
  response_types: ["code"],
  token_endpoint_auth_method: "none",
  dpop_bound_access_tokens: true,
  scope: "atproto",
};
const DEVELOPMENT = {
  ...CLIENT,
  client_id: "http://localhost?redirect_uri=http://127.0.0.1/back",
  redirect_uris: ["http://127.0.0.1:3000/back"],
};

test.each([
  [CLIENT, 0, /^$/],
  [DEVELOPMENT, 0, /^$/],
  [{ scope: "atproto space:com.example.group" }, 0, /^warning: .*Spaces/],
  [{ ...CLIENT, logo_url: "https://app.example.com/a.png" }, 0, /logo_url.*logo_uri/],
  [{ scope: "atproto blob:*/* blob:*/*" }, 1, /"blob:\*\/\*".*twice/],
  [{ scope: "atproto\tblob:*/*" }, 1, /white ?space.*"atproto"/],
  [{ scope: 'atproto blob:a/"b"' }, 1, /blob:a\/.*%/],
  ['{ "scope": "atproto",\n}', 1, /line 1, column 21.*comma/],
  ['{\n// Ours.\n"scope": "atproto" }', 1, /line 2, column 1\b.*comment/],
  [{ ...CLIENT, redirect_uris: ["http://localhost:3000/back"] }, 1, /http:\/\/127.0.0.1/],
  [
    { ...CLIENT, application_type: "native", redirect_uris: ["myapp://back"] },
    1,
    /com.example.app:\/callback/,
  ],
  [{ ...CLIENT, jwks: { keys: [{ kty: "EC", d: "secret" }] } }, 1, /^(?!.*secret).*private key/],
  [{ ...DEVELOPMENT, scope: "atproto blob:*/*" }, 1, /client_id.*"blob/],
])("with no lexicons, --check of %j exits with %i", async (content, status, message) => {
  expect(await project({ "a.json": content }).cli("scopes", "--check", "a.json")).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});

test("--check takes several files, and fails if any has an error", async () => {
  const { status, stdout, stderr } = await scopes(
    { "a.json": CLIENT, "b.json": "{", "c.json": CLIENT },
    "--check",
    "a.json",
    "b.json",
    "--check",
    "c.json",
  );
  const filesIn = (text) => [...new Set(text.match(/\w\.json/g))];
  expect([status, filesIn(stdout), filesIn(stderr)]).toEqual([1, ["a.json", "c.json"], ["b.json"]]);
});

test("a blob in a procedure's input needs a scope, and one in its output does not", async () => {
  const body = (type) => ({ encoding: "application/json", schema: object({ a: blob(type) }) });
  const app = project({
    "lexicons/a.json": lexicon("com.example.put", {
      main: { type: "procedure", input: body("a/in"), output: body("a/out") },
    }),
  });
  expect((await app.cli("scopes")).stdout).toBe("atproto blob:a/in\n");
});
