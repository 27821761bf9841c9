import { build } from "esbuild";
import fc from "fast-check";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { checkClientMetadata } from "../../src/checks/oauth/check-client-metadata.js";
import { checkScopes } from "../../src/checks/oauth/check-scopes.js";
import { getAccessNeeds } from "../../src/checks/oauth/required-scopes.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { project } from "../support/project.js";

/** Returns a function that says whether the official provider accepts some client metadata. It fetches nothing. */
async function officialProvider() {
  const outfile = project({}, []).path("provider.cjs");
  // Its HTTP client does not load on Node 20.
  const withoutFetch = {
    name: "without-fetch",
    setup(bundler) {
      bundler.onResolve({ filter: /fetch-node$/ }, ({ kind, resolveDir }) =>
        bundler.resolve("@atproto-labs/fetch", { kind, resolveDir }),
      );
    },
  };
  const entry = fileURLToPath(
    new URL("node_modules/oauth-provider/dist/client/client-manager.js", import.meta.url),
  );
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: "node",
    plugins: [withoutFetch],
    logLevel: "error",
  });
  const { ClientManager } = (await import(pathToFileURL(outfile).href)).default;
  const server = { grant_types_supported: ["authorization_code", "refresh_token"] };
  const nothingStored = { get() {}, set() {}, del() {} };
  return (metadata) =>
    new ClientManager(
      server,
      undefined,
      {},
      null,
      null,
      async () => Response.json(metadata),
      nothingStored,
      nothingStored,
    )
      .getClientMetadata(metadata.client_id)
      .then(
        () => true,
        () => false,
      );
}

const HOME = "https://app.example.com";
const KEY = { kty: "EC", crv: "P-256", x: "a", y: "b", kid: "one" };
const PUBLIC = {
  client_id: `${HOME}/oauth/client.json`,
  redirect_uris: [`${HOME}/back`],
  token_endpoint_auth_method: "none",
  dpop_bound_access_tokens: true,
  scope: "atproto",
};
const VALID_CLIENTS = [
  PUBLIC,
  { ...PUBLIC, application_type: "native" },
  {
    ...PUBLIC,
    token_endpoint_auth_method: "private_key_jwt",
    token_endpoint_auth_signing_alg: "ES256",
    jwks: { keys: [KEY] },
  },
];
const ADDRESSES = [
  ...[
    "",
    "/",
    "/oauth",
    "/oauth/",
    "/oau",
    "/oauth/client.json",
    "/a/../client.json",
    "/a b",
    "/a?b",
    "/a#b",
    ":8443/a",
    ":443/a",
    "/a?b c",
  ].map((rest) => HOME + rest),
  ...[
    "example.com",
    "App.Example.com",
    "app.test",
    "app.local",
    "app.example",
    "app",
    "localhost",
    "127.0.0.1",
    "192.0.2.1",
    "me:pw@app.example.com",
  ].map((host) => `https://${host}/a`),
  ...["app.example.com", "localhost:3000", "127.0.0.1:3000", "[::1]"].map(
    (host) => `http://${host}/a`,
  ),
  ...[
    "com.example.app:/back",
    "com.example.app://back",
    "com.example:/back",
    "myapp:/back",
    "/back",
    "",
    "data:,a",
    "HTTPS://app.example.com/a",
  ],
];
const CHANGES = {
  ...Object.fromEntries(
    ["client_id", "client_uri", "logo_uri", "jwks_uri"].map((key) => [key, ADDRESSES]),
  ),
  redirect_uris: [[], HOME, [1], ...ADDRESSES.map((each) => [each])],
  scope: [
    "atproto blob:*/*",
    "atproto atproto",
    " atproto",
    "atproto  blob:*/*",
    "atproto\nblob:*/*",
    "blob:*/*",
    "atproto blob:é/é",
    "",
  ],
  application_type: ["web", "native", "browser"],
  grant_types: [
    [],
    ["refresh_token"],
    ["authorization_code", "refresh_token"],
    ["authorization_code", "implicit"],
    ["authorization_code", "authorization_code"],
    "authorization_code",
  ],
  response_types: [[], ["code"], ["token"], ["code", "token"], ["code", "other"]],
  token_endpoint_auth_method: ["none", "private_key_jwt", "client_secret_basic"],
  token_endpoint_auth_signing_alg: ["ES256", ""],
  dpop_bound_access_tokens: [false, "true"],
  jwks: [
    [KEY],
    ...[
      [],
      [KEY],
      [{ ...KEY, kid: undefined }],
      [{ ...KEY, key_ops: ["sign"] }],
      [{ ...KEY, key_ops: ["verify"] }],
      [{ kty: "EC" }],
      ...Object.entries({
        kty: ["OKP", "RSA", "oct"],
        crv: ["P256", "P-384", "secp256k1"],
        alg: ["ES256", "ES256K", "RS256", ""],
        use: ["sig", "enc", "verify"],
        key_ops: [[], ["verify", "verify"], ["encrypt"], "verify"],
        x5c: ["a", ["a"]],
        ext: [true, 1],
      }).flatMap(([name, values]) => values.map((value) => [{ ...KEY, [name]: value }])),
      [{ ...KEY, use: "enc", key_ops: ["verify"] }],
    ].map((keys) => ({ keys })),
  ],
  subject_type: ["public", "pairwise"],
  contacts: [["a@example.com"], ["mailto:a@example.com"], ["@a.example.com"], "a@example.com"],
  client_name: ["App", 1],
  default_max_age: [60],
  id_token_signed_response_alg: ["ES256"],
  tls_client_certificate_bound_access_tokens: [true, false],
  authorization_details_types: [[], ["a"]],
  "x-other": [1],
};

test("client metadata is reported as invalid exactly when the official provider rejects it", async () => {
  const accepts = await officialProvider();
  const change = fc.constantFrom(
    ...Object.entries(CHANGES).flatMap(([key, values]) =>
      [...values, undefined, null].map((value) => [key, value]),
    ),
  );
  const clients = fc.sample(
    fc.tuple(fc.constantFrom(...VALID_CLIENTS), fc.array(change, { minLength: 1, maxLength: 2 })),
    {
      seed: Number(process.env.SEED ?? 1),
      numRuns: Number(process.env.RUNS ?? 8000),
    },
  );
  const index = new LexiconIndex([]);
  const context = { index, needs: getAccessNeeds(index, []), owns: () => false };
  const [wrong, accepted] = [new Set(), []];
  for (const [valid, changes] of clients) {
    const metadata = JSON.parse(JSON.stringify({ ...valid, ...Object.fromEntries(changes) }));
    const faults = [
      ...checkScopes(metadata.scope ?? "", context).errors,
      ...checkClientMetadata(metadata).errors,
    ];
    const isAccepted = await accepts(metadata);
    if (isAccepted) accepted.push(metadata);
    if (isAccepted !== (faults.length === 0))
      wrong.add(`${JSON.stringify(changes)}: ${faults[0] ?? "no error"}`);
  }
  expect([...wrong].slice(0, 20)).toEqual([]);
  expect(accepted.length).toBeGreaterThan(clients.length / 10);
});
