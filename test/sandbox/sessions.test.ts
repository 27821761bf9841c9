// Password sessions, service tokens, and the scoped sessions of `login`.
import { decodeJwt, decodeProtectedHeader } from "jose";
import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE, withClockMoved } from "../support/clock.js";
import { send } from "../support/oauth.js";
import {
  ALICE,
  BOB,
  clientOf,
  loggedIn,
  NOTE,
  outcomeOf,
  sandboxWith,
  serverThat,
} from "../support/sandbox.js";

const SERVICE = "did:web:api.test";
const createSession = (url, identifier, password) =>
  clientOf(url).post("com.atproto.server.createSession", { identifier, password });
const getSession = (url, token) => clientOf(url, token).get("com.atproto.server.getSession");
const refresh = (url, token) => clientOf(url, token).post("com.atproto.server.refreshSession");
const logOut = (url, token) => clientOf(url, token).post("com.atproto.server.deleteSession");
const getServiceAuth = (client, params) => client.get("com.atproto.server.getServiceAuth", params);

test("a login takes a handle, a DID or an email address", async () => {
  const { url } = await sandboxWith();
  for (const identifier of ["bob.test", "BOB.test", BOB, "Bob@example.com"]) {
    const { body } = await createSession(url, identifier, "password");
    expect((await getSession(url, body.accessJwt)).body.did, identifier).toBe(BOB);
  }
});

test.each([
  ["alice.test", "wrong"],
  ["alice.test", ""],
  ["alice.test", "PASSWORD"],
  ["nobody.test", "password"],
])("%s cannot log in with the password %j", async (identifier, password) => {
  const { url } = await sandboxWith();
  expect(outcomeOf(await createSession(url, identifier, password))).toBe(
    "401 AuthenticationRequired",
  );
});

test("tokens have the header and claims that a PDS gives them", async () => {
  const { accessJwt, refreshJwt } = (await sandboxWith()).alice.session;
  const claims = { sub: ALICE, aud: "did:web:localhost" };
  expect(decodeProtectedHeader(accessJwt).typ).toBe("at+jwt");
  expect(decodeJwt(accessJwt)).toMatchObject({ ...claims, scope: "com.atproto.access" });
  expect(decodeProtectedHeader(refreshJwt).typ).toBe("refresh+jwt");
  expect(decodeJwt(refreshJwt)).toMatchObject({ ...claims, scope: "com.atproto.refresh" });
});

test("an access token expires after two hours, and refreshing gives a new one", async () => {
  const { url, alice } = await sandboxWith();
  const { accessJwt, refreshJwt } = alice.session;
  await withClockMoved(HOUR, async () => {
    expect(outcomeOf(await getSession(url, accessJwt))).toBe("200");
  });
  await withClockMoved(2 * HOUR + MINUTE, async () => {
    expect(outcomeOf(await getSession(url, accessJwt))).toBe("400 ExpiredToken");
    const { body } = await refresh(url, refreshJwt);
    expect((await getSession(url, body.accessJwt)).body.did).toBe(ALICE);
  });
});

test("a session from login() is still valid after the clock moves 30 days ahead", async () => {
  const { url, login } = await sandboxWith();
  const { accessJwt } = await login();
  expect(outcomeOf(await withClockMoved(30 * DAY, () => getSession(url, accessJwt)))).toBe("200");
});

test("logging out ends that session and no other", async () => {
  const { url, alice } = await sandboxWith();
  const other = await loggedIn(url);
  await logOut(url, alice.session.refreshJwt);
  expect(outcomeOf(await refresh(url, alice.session.refreshJwt))).toBe("400 ExpiredToken");
  expect(outcomeOf(await refresh(url, other.session.refreshJwt))).toBe("200");
});

test("the Authorization header must be exactly a scheme, in any case, and a token", async () => {
  const { url, alice } = await sandboxWith();
  const token = alice.session.accessJwt;
  const outcomeWith = async (authorization) =>
    outcomeOf(
      await send(`${url}/xrpc/com.atproto.server.getSession`, { headers: { authorization } }),
    );
  expect(await outcomeWith(`bearer ${token}`)).toBe("200");
  for (const header of [token, `Bearer ${token} more`, `Not Bearer ${token}`, `Not DPoP ${token}`])
    expect(await outcomeWith(header), header).toBe("400 InvalidToken");
});

test("refreshing a scoped session keeps its scope", async () => {
  const { url, login } = await sandboxWith();
  const { refreshJwt } = await login("alice.test", { scope: "atproto" });
  const { accessJwt } = (await refresh(url, refreshJwt)).body;
  expect(outcomeOf(await clientOf(url, accessJwt).note("a"))).toBe("403 ScopeMissingError");
});

test("a scoped session sees the email address only with account:email", async () => {
  const { url, login } = await sandboxWith();
  const emailWith = async (scope) =>
    (await getSession(url, (await login("alice.test", { scope })).accessJwt)).body.email;
  expect(await emailWith("atproto")).toBeUndefined();
  expect(await emailWith("atproto account:email")).toBe("alice@example.com");
});

test.each([
  [`repo:${NOTE}`, '"atproto"'],
  ["atproto nonsense", '"nonsense"'],
  [`atproto include:${NOTE}`, NOTE],
])("login() rejects the scope %j and names %s", async (scope, named) => {
  const { login } = await sandboxWith();
  await expect(login("alice.test", { scope })).rejects.toThrow(named);
});

test("putRecord needs the scope to create as well as to update", async () => {
  const { url, login } = await sandboxWith();
  const { accessJwt } = await login("alice.test", { scope: `atproto repo:${NOTE}?action=update` });
  const input = { repo: ALICE, collection: NOTE, rkey: "3jzfcijpj2z2a", record: { text: "a" } };
  expect(outcomeOf(await clientOf(url, accessJwt).post("putRecord", input))).toBe(
    "403 ScopeMissingError",
  );
});

test.each(["update", "delete"])("a batch that may only create cannot %s", async (action) => {
  const { url, login, alice } = await sandboxWith();
  const { accessJwt } = await login("alice.test", { scope: `atproto repo:${NOTE}?action=create` });
  const writes = ["create", action].map((each) => ({
    $type: `com.atproto.repo.applyWrites#${each}`,
    collection: NOTE,
    rkey: "3jzfcijpj2z2a",
    value: { text: "a" },
  }));
  const response = await clientOf(url, accessJwt).post("applyWrites", { repo: ALICE, writes });
  expect(outcomeOf(response)).toBe("403 ScopeMissingError");
  expect(await alice.list()).toEqual([]);
});

test("a scope for one service does not allow proxying to another", async () => {
  const { url, login } = await sandboxWith({ server: await serverThat(() => [200, { count: 1 }]) });
  const scope = `atproto rpc:com.example.count?aud=${SERVICE}%23app`;
  const client = clientOf(url, (await login("alice.test", { scope })).accessJwt);
  const outcomeFor = async (service) =>
    outcomeOf(await client.get("com.example.count", {}, { "atproto-proxy": service }));
  expect(await outcomeFor(`${SERVICE}#app`)).toBe("200");
  expect(await outcomeFor("did:web:other.test#app")).toBe("403 ScopeMissingError");
});

test("a service token lasts a minute and has a random jti", async () => {
  const { alice } = await sandboxWith();
  const { token } = (await getServiceAuth(alice, { aud: SERVICE })).body;
  const claims = decodeJwt(token);
  expect(decodeProtectedHeader(token)).toEqual({ typ: "JWT", alg: "ES256K" });
  expect(claims).toMatchObject({ iss: ALICE, aud: SERVICE, exp: claims.iat + 60 });
  expect(claims.iat).toBeLessThanOrEqual(Date.now() / 1000);
  expect(claims.jti).toMatch(/^[0-9a-f]{32}$/);
});

test("a service token for one method may last up to an hour", async () => {
  const { alice } = await sandboxWith();
  const exp = Math.floor(Date.now() / 1000) + 1800;
  const params = { aud: SERVICE, lxm: "com.example.count", exp };
  expect(decodeJwt((await getServiceAuth(alice, params)).body.token).exp).toBe(exp);
  for (const wrong of [{ lxm: "" }, { exp: exp + 7200 }, { exp: exp - 7200 }])
    expect(outcomeOf(await getServiceAuth(alice, { ...params, ...wrong }))).toBe(
      "400 BadExpiration",
    );
});

test("getServiceAuth rejects a method that manages the account", async () => {
  const { alice } = await sandboxWith();
  const params = { aud: SERVICE, lxm: "com.atproto.identity.updateHandle" };
  expect(outcomeOf(await getServiceAuth(alice, params))).toBe("400 InvalidRequest");
});

test("as on a PDS, the HTTP method and parameters are checked before authentication, and the body after it", async () => {
  const anonymous = clientOf((await sandboxWith()).url);
  expect(outcomeOf(await anonymous.get("createRecord"))).toBe("400 InvalidRequest");
  expect(outcomeOf(await getServiceAuth(anonymous, {}))).toBe("400 InvalidRequest");
  expect(outcomeOf(await anonymous.post("createRecord", "not JSON"))).toBe("401 AuthMissing");
});
