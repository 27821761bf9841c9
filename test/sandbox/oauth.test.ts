// The OAuth flow over plain HTTP. test/clients runs it with real clients in a real browser.
import { expect, test } from "vitest";
import { HOUR, withClockMoved } from "../support/clock.js";
import { oauthClient, send } from "../support/oauth.js";
import { ALICE, BOB, NOTE, outcomeOf, sandboxWith } from "../support/sandbox.js";

const ALIAS = "https://pds.sandbox.test";
const GET_SESSION = "/xrpc/com.atproto.server.getSession";
const METADATA = "/.well-known/oauth-authorization-server";

async function sandboxAndClient(scope) {
  const sandbox = await sandboxWith();
  return { ...sandbox, client: await oauthClient(sandbox.url, scope) };
}

const createRecord = (client, token, collection) =>
  client.call(token, "/xrpc/com.atproto.repo.createRecord", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ repo: ALICE, collection, record: { text: "a" } }),
  });

test("each login acts as the account that consented, and logs no error", async () => {
  const { client, lines } = await sandboxAndClient();
  const sessions = [await client.logIn(ALICE), await client.logIn(BOB)];
  const dids = [];
  for (const { access_token } of sessions)
    dids.push((await client.call(access_token, GET_SESSION)).body.did);
  expect(dids).toEqual([ALICE, BOB]);
  expect(lines).toEqual([]);
});

test("two logins can be in progress at once", async () => {
  const { client } = await sandboxAndClient();
  const [first, second] = [await client.authorize(ALICE), await client.authorize(BOB)];
  expect((await client.exchange(second.get("code"))).body.sub).toBe(BOB);
  expect((await client.exchange(first.get("code"))).body.sub).toBe(ALICE);
});

test("the consent page offers every account and shows the permission set", async () => {
  const { client } = await sandboxAndClient("atproto include:com.example.auth");
  const { page } = await client.openConsentPage();
  for (const text of ["alice.test", "bob.test", "carol.test", "Write your notes"])
    expect(page.body).toContain(text);
});

test("cookies are not Secure, because Safari would drop them on plain HTTP", async () => {
  const { client } = await sandboxAndClient();
  const cookies = (await client.openConsentPage()).page.headers["set-cookie"];
  expect(cookies).toContainEqual(expect.stringMatching(/^csrf-token=\w+; /));
  expect(cookies.join()).not.toContain("Secure");
});

test("a permission set grants what it lists and nothing else", async () => {
  const { client, lines } = await sandboxAndClient("atproto include:com.example.auth");
  const { access_token } = await client.logIn(ALICE);
  expect(lines).toEqual([]);
  expect(outcomeOf(await createRecord(client, access_token, NOTE))).toBe("200");
  expect(outcomeOf(await createRecord(client, access_token, "com.example.other"))).toBe(
    "403 ScopeMissingError",
  );
});

test.each(["com.example.missing", NOTE])(
  "including %s, which is not a permission set, is rejected and logged",
  async (nsid) => {
    const { client, lines } = await sandboxAndClient(`atproto include:${nsid}`);
    expect(outcomeOf(await client.pushRequest())).toBe("400 invalid_scope");
    expect(lines).toContainEqual(expect.stringContaining(`set ${nsid}`));
  },
);

test("a request that the user denied cannot be approved afterwards", async () => {
  const { client } = await sandboxAndClient();
  const { browser } = await client.openConsentPage();
  expect((await browser.submit("/reject", {})).body.url).toContain("error=access_denied");
  expect(outcomeOf(await browser.submit("/consent", { did: ALICE }))).toBe("400 invalid_request");
});

test("an account that the sandbox does not have cannot consent", async () => {
  const { client } = await sandboxAndClient();
  const callback = await client.authorize("did:plc:nobody222222222222222222");
  expect([callback.has("code"), callback.has("error")]).toEqual([false, true]);
});

test("the sign-in form checks the password", async () => {
  const { client } = await sandboxAndClient();
  const { browser } = await client.openConsentPage();
  const signIn = (password) =>
    browser.submit("/sign-in", { locale: "en", username: "bob.test", password });
  expect(outcomeOf(await signIn("wrong"))).toBe("400 invalid_request");
  expect((await signIn("password")).body.account).toMatchObject({ did: BOB, handle: "bob.test" });
});

test("a request to change an account is rejected, with a list of the fixed accounts", async () => {
  const { client } = await sandboxAndClient();
  const { browser } = await client.openConsentPage();
  const response = await browser.submit("/reset-password-request", {
    locale: "en",
    email: "bob@example.com",
  });
  expect(outcomeOf(response)).toBe("400 invalid_request");
  expect(response.body.error_description).toContain("alice.test, bob.test, carol.test");
});

test("using a code twice fails, and ends the session that it started", async () => {
  const { client } = await sandboxAndClient();
  const other = await client.logIn(BOB);
  const code = (await client.authorize(ALICE)).get("code");
  const { access_token } = (await client.exchange(code)).body;
  expect(outcomeOf(await client.exchange(code))).toBe("400 invalid_grant");
  expect(outcomeOf(await client.call(access_token, GET_SESSION))).toBe("401 invalid_token");
  expect(outcomeOf(await client.call(other.access_token, GET_SESSION))).toBe("200");
});

test("refreshing replaces the access token of that session only", async () => {
  const { client } = await sandboxAndClient();
  const [other, first] = [await client.logIn(BOB), await client.logIn(ALICE)];
  const second = (await client.refresh(first.refresh_token)).body;
  expect((await client.call(second.access_token, GET_SESSION)).body.did).toBe(ALICE);
  expect(outcomeOf(await client.call(first.access_token, GET_SESSION))).toBe("401 invalid_token");
  expect((await client.call(other.access_token, GET_SESSION)).body.did).toBe(BOB);
});

test("using an old refresh token again ends the session", async () => {
  const { client } = await sandboxAndClient();
  const first = await client.logIn(ALICE);
  const second = (await client.refresh(first.refresh_token)).body;
  const third = (await client.refresh(second.refresh_token)).body;
  expect(outcomeOf(await client.call(third.access_token, GET_SESSION))).toBe("200");
  expect(outcomeOf(await client.refresh(first.refresh_token))).toBe("400 invalid_grant");
  expect(outcomeOf(await client.call(third.access_token, GET_SESSION))).toBe("401 invalid_token");
});

test("an expired access token gets the challenge that makes a client refresh it", async () => {
  const { client } = await sandboxAndClient();
  const { access_token, refresh_token } = await client.logIn(ALICE);
  await withClockMoved(2 * HOUR, async () => {
    const { headers } = await client.call(access_token, GET_SESSION);
    expect(headers["www-authenticate"]).toMatch(/^DPoP .*error="invalid_token"/);
    const refreshed = (await client.refresh(refresh_token)).body;
    expect(outcomeOf(await client.call(refreshed.access_token, GET_SESSION))).toBe("200");
  });
});

test("OAuth works after a password session has logged out", async () => {
  const { client, url, alice } = await sandboxAndClient();
  const headers = { authorization: `Bearer ${alice.session.refreshJwt}` };
  await send(`${url}/xrpc/com.atproto.server.deleteSession`, { method: "POST", headers });
  const { refresh_token } = await client.logIn(ALICE);
  expect(outcomeOf(await client.refresh(refresh_token))).toBe("200");
});

test("a client_id that is not loopback is rejected, and the log suggests http://localhost", async () => {
  const { client, lines } = await sandboxAndClient();
  const response = await client.pushRequest({ client_id: "https://app.example.com/client.json" });
  expect(response.status).toBe(400);
  expect(lines).toEqual([
    expect.stringMatching(/^\/oauth\/par: invalid_client_metadata: .*http:\/\/localhost/),
  ]);
});

test("an OAuth error is logged with its path, name and cause", async () => {
  const { client, lines } = await sandboxAndClient();
  await client.pushRequest({ redirect_uri: "http://127.0.0.1/elsewhere" });
  expect(lines).toEqual([expect.stringMatching(/^\/oauth\/par: invalid_request: .*redirect_uri/)]);
});

test("an unknown OAuth path is not found", async () => {
  const { url } = await sandboxWith();
  expect(outcomeOf(await send(`${url}/oauth/nothing`))).toBe("404 NotFound");
});

test("under the alias https://pds.sandbox.test, the JWKS is served as usual", async () => {
  const { url } = await sandboxWith();
  const headers = { "x-sandbox-alias": ALIAS };
  expect((await send(`${url}/oauth/jwks`, { headers })).body).toHaveProperty("keys");
});

test("the consent page redirects from localhost to the issuer's own address", async () => {
  const { url } = await sandboxWith();
  const headers = { host: `localhost:${new URL(url).port}` };
  expect(await send(`${url}/oauth/authorize?a=b`, { headers })).toMatchObject({
    status: 302,
    headers: { location: `${url}/oauth/authorize?a=b` },
  });
  expect((await send(url + METADATA, { headers })).status).toBe(200);
});

test("the callback's iss is the issuer that the client discovered, either the real address or the alias", async () => {
  const { client, url } = await sandboxAndClient();
  for (const [issuer, headers] of [
    [url, {}],
    [ALIAS, { "x-sandbox-alias": ALIAS }],
  ]) {
    const metadata = (await send(url + METADATA, { headers })).body;
    const callback = await client.authorize(ALICE, metadata.authorization_endpoint);
    expect([metadata.issuer, callback.get("iss")]).toEqual([issuer, issuer]);
  }
});
