// Every XRPC method, called by every kind of caller.
import { expect, test } from "vitest";
import { METHODS } from "../../src/sandbox/xrpc/index.js";
import { DAY, withClockMoved } from "../support/clock.js";
import { oauthClient, send } from "../support/oauth.js";
import { lexicon } from "../support/project.js";
import {
  ALICE,
  clientOf,
  LEXICONS,
  loggedIn,
  NOTE,
  outcomeOf,
  sandboxWith,
  serverThat,
} from "../support/sandbox.js";

const SERVICE = "did:web:api.test";
const RKEY = "3jzfcijpj2z2a";
const DELETED_RKEY = "3jzfcijpj2z2b";
const BLOB_CID = "bafkreigks6arfsq3xxfpvqrrwonchxcnu6do76auprhhfomao6c273sixm";
const PROXIED = ["com.example.count", "com.example.ping"];

const inRepo = { repo: ALICE, collection: NOTE };
const record = { text: "Hello" };
const batch = [{ $type: "com.atproto.repo.applyWrites#create", collection: NOTE, value: record }];
const repoScope = (action) => `repo:${NOTE}?action=${action}`;
const rpcScope = (nsid) => `rpc:${nsid}?aud=${SERVICE}%23app`;

const get = (params = {}) => ({ method: "GET", params });
const post = (input) => ({ method: "POST", type: "application/json", body: JSON.stringify(input) });

/**
 * For each method: who may call it, a valid request about Alice, and the OAuth scopes that it needs.
 *
 * - public: anyone
 * - user: any account that is logged in
 * - scoped: the same, but an OAuth session needs the scope
 * - owner: the same, but only the account that owns the repository
 * - refresh, logout: the holder of a refresh token
 */
// prettier-ignore
const ROWS = {
  "_health": ["public", get()],
  "app.bsky.actor.getProfile": ["public", get({ actor: ALICE })],
  "app.bsky.actor.getProfiles": ["public", get({ actors: ALICE })],
  "com.atproto.identity.resolveDid": ["public", get({ did: ALICE })],
  "com.atproto.identity.resolveHandle": ["public", get({ handle: "alice.test" })],
  "com.atproto.identity.resolveIdentity": ["public", get({ identifier: ALICE })],
  "com.atproto.repo.describeRepo": ["public", get({ repo: ALICE })],
  "com.atproto.repo.getRecord": ["public", get({ ...inRepo, rkey: RKEY })],
  "com.atproto.repo.listRecords": ["public", get(inRepo)],
  "com.atproto.sync.getBlob": ["public", get({ did: ALICE, cid: BLOB_CID })],
  "com.atproto.sync.getLatestCommit": ["public", get({ did: ALICE })],
  "com.atproto.sync.getRecord": ["public", get({ did: ALICE, collection: NOTE, rkey: RKEY })],
  "com.atproto.sync.getRepo": ["public", get({ did: ALICE })],
  "com.atproto.sync.getRepoStatus": ["public", get({ did: ALICE })],
  "com.atproto.sync.listBlobs": ["public", get({ did: ALICE })],
  "com.atproto.sync.listRepos": ["public", get()],
  "com.atproto.sync.listReposByCollection": ["public", get({ collection: NOTE })],
  "com.atproto.server.describeServer": ["public", get()],
  "com.atproto.server.createSession": ["public", post({ identifier: "alice.test", password: "password" })],
  "com.atproto.server.getSession": ["user", get()],
  "com.atproto.server.getServiceAuth": ["scoped", get({ aud: `${SERVICE}#app`, lxm: "com.example.other" }), rpcScope("com.example.other")],
  "com.atproto.repo.uploadBlob": ["scoped", { method: "POST", type: "text/plain", body: "b" }, "blob:text/plain"],
  "com.atproto.repo.createRecord": ["owner", post({ ...inRepo, record }), repoScope("create")],
  "com.atproto.repo.putRecord": ["owner", post({ ...inRepo, rkey: RKEY, record }), repoScope("create"), repoScope("update")],
  "com.atproto.repo.deleteRecord": ["owner", post({ ...inRepo, rkey: DELETED_RKEY }), repoScope("delete")],
  "com.atproto.repo.applyWrites": ["owner", post({ repo: ALICE, writes: batch }), repoScope("create")],
  "com.example.count": ["scoped", get(), rpcScope("com.example.count")],
  "com.example.ping": ["scoped", { method: "POST" }, rpcScope("com.example.ping")],
  "com.atproto.server.refreshSession": ["refresh", { method: "POST" }],
  // Last, because it ends the session.
  "com.atproto.server.deleteSession": ["logout", { method: "POST" }],
};
const ALL_SCOPES = [...new Set(Object.values(ROWS).flatMap(([, , ...scopes]) => scopes))];

const OK = "200";
const MISSING = "401 AuthMissing";
const INVALID = "400 InvalidToken";
const EXPIRED = "400 ExpiredToken";
const NO_SCOPE = "403 ScopeMissingError";
const NOT_OWNER = "401 AuthenticationRequired";
const BAD_OAUTH = "401 invalid_token";
const NO_PROOF = "401 invalid_dpop_proof";

/** The outcome for each kind of method that is not public. */
// prettier-ignore
const CALLERS = [
  //                                                           user       scoped     owner      refresh  logout
  ["no token",                        withToken,               MISSING,   MISSING,   MISSING,   MISSING, MISSING],
  ["a token that is garbage",         garbage,                 INVALID,   INVALID,   INVALID,   INVALID, INVALID],
  ["a password in place of a token",  basicAuth,               INVALID,   INVALID,   INVALID,   INVALID, INVALID],
  ["a login with a wrong password",   wrongPassword,           MISSING,   MISSING,   MISSING,   MISSING, MISSING],
  ["an access token",                 fresh("accessJwt"),      OK,        OK,        OK,        INVALID, INVALID],
  ["a refresh token",                 fresh("refreshJwt"),     INVALID,   INVALID,   INVALID,   OK,      OK],
  // As on a PDS, logging out ends only the refresh token. The access token works until it expires.
  ["a logged-out access token",       loggedOut("accessJwt"),  OK,        OK,        OK,        INVALID, INVALID],
  ["a logged-out refresh token",      loggedOut("refreshJwt"), INVALID,   INVALID,   INVALID,   EXPIRED, OK],
  ["an expired access token",         expired("accessJwt"),    EXPIRED,   EXPIRED,   EXPIRED,   EXPIRED, EXPIRED],
  ["an expired refresh token",        expired("refreshJwt"),   EXPIRED,   EXPIRED,   EXPIRED,   EXPIRED, EXPIRED],
  ["a service token",                 serviceToken,            INVALID,   INVALID,   INVALID,   INVALID, INVALID],
  ["a token of another sandbox",      otherSandbox,            INVALID,   INVALID,   INVALID,   INVALID, INVALID],
  ["another account",                 otherAccount,            OK,        OK,        NOT_OWNER, INVALID, INVALID],
  ["only the scopes needed",          neededScopes,            OK,        OK,        OK,        INVALID, INVALID],
  ["every scope but one needed",      otherScopes,             OK,        NO_SCOPE,  NO_SCOPE,  INVALID, INVALID],
  ["OAuth with every scope",          oauth(ALL_SCOPES),       OK,        OK,        OK,        INVALID, INVALID],
  ["OAuth with only atproto",         oauth([]),               OK,        NO_SCOPE,  NO_SCOPE,  INVALID, INVALID],
  ["a revoked OAuth token",           revokedOAuth,            BAD_OAUTH, BAD_OAUTH, BAD_OAUTH, INVALID, INVALID],
  ["an OAuth token with another key", oauthWithOtherKey,       BAD_OAUTH, BAD_OAUTH, BAD_OAUTH, INVALID, INVALID],
  ["an OAuth token with no proof",    oauthWithNoProof,        NO_PROOF,  NO_PROOF,  NO_PROOF,  INVALID, INVALID],
  ["an OAuth token sent as Bearer",   oauthAsBearer,           INVALID,   INVALID,   INVALID,   INVALID, INVALID],
];

test("the table has a row for every method", () => {
  expect(Object.keys(ROWS).sort()).toEqual([...Object.keys(METHODS), ...PROXIED].sort());
});

test.each(CALLERS)(
  "every method gives the expected status for %s",
  async (_name, makeCaller, user, scoped, owner, refresh, logout) => {
    const outcomes = { public: OK, user, scoped, owner, refresh, logout };
    const sandbox = await sandboxWithRecords();
    const call = await makeCaller(sandbox);
    const before = await sandbox.latestCommit();

    const [actual, expected] = [{}, {}];
    for (const [nsid, [access, { method, params, type, body }, ...scopes]] of Object.entries(
      ROWS,
    )) {
      const path = `/xrpc/${nsid}?${new URLSearchParams(params)}`;
      const headers = type ? { "content-type": type } : {};
      const response = await call(path, { method, headers, body }, scopes);
      actual[nsid] = outcomeOf(response);
      expected[nsid] = outcomes[access];
    }

    expect(actual).toEqual(expected);
    // A rejected call must also have had no effect.
    expect((await sandbox.latestCommit()) !== before).toBe(owner === OK);
    expect(sandbox.forwarded).toEqual(scoped === OK ? PROXIED : []);
  },
);

async function sandboxWithRecords() {
  const forwarded = [];
  const server = await serverThat(({ url }) => {
    forwarded.push(url.replace("/xrpc/", ""));
    return [200, { count: 1 }];
  });
  const ping = lexicon("com.example.ping", { main: { type: "procedure" } });
  const sandbox = await sandboxWith({ server }, { ...LEXICONS, "lexicons/ping.json": ping });
  const { alice } = sandbox;
  const photo = (await alice.post("uploadBlob", "a", "image/png")).body.blob;
  const writes = [RKEY, DELETED_RKEY].map((rkey) => ({
    ...batch[0],
    rkey,
    value: { text: "a", photo },
  }));
  await alice.post("applyWrites", { repo: ALICE, writes });
  const latestCommit = async () =>
    (await alice.get("com.atproto.sync.getLatestCommit", { did: ALICE })).body.cid;
  return { ...sandbox, forwarded, latestCommit };
}

// Each function below sets up one kind of caller, and returns a function that sends its requests.

function withHeader(authorization) {
  return ({ url }) =>
    (path, init) =>
      send(url + path, {
        ...init,
        headers: { ...init.headers, ...(authorization && { authorization }) },
      });
}

function withToken(sandbox, token) {
  return withHeader(token && `Bearer ${token}`)(sandbox);
}

function garbage(sandbox) {
  return withToken(sandbox, "garbage");
}

function basicAuth(sandbox) {
  return withHeader(`Basic ${btoa("alice.test:password")}`)(sandbox);
}

async function wrongPassword(sandbox) {
  return withToken(sandbox, (await loggedIn(sandbox.url, "alice.test", "wrong")).session.accessJwt);
}

function fresh(kind) {
  return (sandbox) => withToken(sandbox, sandbox.alice.session[kind]);
}

function loggedOut(kind) {
  return async (sandbox) => {
    const { session } = await loggedIn(sandbox.url);
    await clientOf(sandbox.url, session.refreshJwt).post("com.atproto.server.deleteSession");
    return withToken(sandbox, session[kind]);
  };
}

function expired(kind) {
  return async (sandbox) => {
    const { session } = await withClockMoved(-100 * DAY, () => loggedIn(sandbox.url));
    return withToken(sandbox, session[kind]);
  };
}

async function serviceToken(sandbox) {
  const params = { aud: "did:web:localhost" };
  const { body } = await sandbox.alice.get("com.atproto.server.getServiceAuth", params);
  return withToken(sandbox, body.token);
}

async function otherSandbox(sandbox) {
  return withToken(sandbox, (await sandboxWith()).alice.session.accessJwt);
}

async function otherAccount(sandbox) {
  return withToken(sandbox, (await sandbox.login("bob.test")).accessJwt);
}

function withScopes(sandbox, choose) {
  return async (path, init, needed) => {
    const scope = ["atproto", ...choose(needed)].join(" ");
    const { accessJwt } = await sandbox.login("alice.test", { scope });
    return withToken(sandbox, accessJwt)(path, init);
  };
}

function neededScopes(sandbox) {
  return withScopes(sandbox, (needed) => needed);
}

function otherScopes(sandbox) {
  return withScopes(sandbox, (needed) => ALL_SCOPES.filter((scope) => scope !== needed.at(-1)));
}

async function oauthSession({ url }, scopes = ALL_SCOPES) {
  const client = await oauthClient(url, ["atproto", ...scopes].join(" "));
  return { client, token: (await client.logIn(ALICE)).access_token };
}

function oauth(scopes) {
  return async (sandbox) => {
    const { client, token } = await oauthSession(sandbox, scopes);
    return (path, init) => client.call(token, path, init);
  };
}

async function revokedOAuth(sandbox) {
  const { client, token } = await oauthSession(sandbox);
  await client.revoke(token);
  return (path, init) => client.call(token, path, init);
}

async function oauthWithOtherKey(sandbox) {
  const { token } = await oauthSession(sandbox);
  const other = await oauthClient(sandbox.url);
  return (path, init) => other.call(token, path, init);
}

async function oauthWithNoProof(sandbox) {
  return withHeader(`DPoP ${(await oauthSession(sandbox)).token}`)(sandbox);
}

async function oauthAsBearer(sandbox) {
  return withToken(sandbox, (await oauthSession(sandbox)).token);
}
