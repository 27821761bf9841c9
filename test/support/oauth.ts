// An OAuth client and a browser in one, so that logins can be tested over plain HTTP.
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";

export const REDIRECT_URI = "http://127.0.0.1/callback";
const API = "/@atproto/oauth-provider/~api";
const sha256 = (value) => createHash("sha256").update(value).digest("base64url");
const newVerifier = () => sha256(randomUUID());

/** Unlike fetch, this can set Host and Sec-Fetch-Mode, and it never follows a redirect. */
export async function send(address, { method = "GET", headers = {}, body } = {}) {
  const [response] = await once(request(address, { method, headers }).end(body), "response");
  const content = await text(response);
  const isJson = content && response.headers["content-type"]?.includes("json");
  return {
    status: response.statusCode,
    headers: response.headers,
    body: isJson ? JSON.parse(content) : content,
  };
}

/** Keeps cookies, and sends the headers that the provider expects from its own pages. */
export function browserFor(url) {
  const cookies = new Map();
  let page;
  const load = async (address, { headers, ...init }) => {
    const cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
    const response = await send(address, {
      ...init,
      headers: {
        cookie,
        "sec-fetch-site": page ? "same-origin" : "none",
        ...(page && { referer: page }),
        ...headers,
      },
    });
    for (const line of response.headers["set-cookie"] ?? [])
      cookies.set(...line.split(";")[0].split("="));
    return response;
  };
  return {
    async visit(address) {
      const headers = { "sec-fetch-mode": "navigate", "sec-fetch-dest": "document" };
      const response = await load(address, { headers });
      page = address;
      return response;
    },
    /** Does what a button of the current page does. */
    submit: (endpoint, input) =>
      load(url + API + endpoint, {
        method: "POST",
        headers: {
          "sec-fetch-mode": "same-origin",
          "content-type": "application/json",
          "x-csrf-token": cookies.get("csrf-token"),
        },
        body: JSON.stringify(input),
      }),
  };
}

/** A loopback client that asks for `scope`. It signs each request with its own DPoP key. */
export async function oauthClient(url, scope = "atproto") {
  const { privateKey, publicKey } = await generateKeyPair("ES256");
  const jwk = await exportJWK(publicKey);
  const clientId = `http://localhost?${new URLSearchParams({ scope, redirect_uri: REDIRECT_URI })}`;
  const verifiers = new Map();
  let nonce;

  async function sendSigned(path, init, token) {
    const attempt = async () => {
      const claims = { htm: init.method ?? "GET", htu: url + path.split("?")[0], nonce };
      const dpop = await new SignJWT({ ...claims, jti: randomUUID(), ath: token && sha256(token) })
        .setProtectedHeader({ alg: "ES256", typ: "dpop+jwt", jwk })
        .setIssuedAt()
        .sign(privateKey);
      const headers = { ...init.headers, dpop, ...(token && { authorization: `DPoP ${token}` }) };
      const response = await send(url + path, { ...init, headers });
      nonce = response.headers["dpop-nonce"] ?? nonce;
      return response;
    };
    const response = await attempt();
    return response.body.error === "use_dpop_nonce" ? attempt() : response;
  }

  const post = (path, fields) =>
    sendSigned(path, {
      method: "POST",
      headers: { "content-type": "application/x-www-form-urlencoded" },
      body: String(new URLSearchParams({ client_id: clientId, ...fields })),
    });

  const client = {
    /** Calls a path of the sandbox with an access token. */
    call: (token, path, init = {}) => sendSigned(path, init, token),
    pushRequest: (fields, verifier = newVerifier()) =>
      post("/oauth/par", {
        response_type: "code",
        redirect_uri: REDIRECT_URI,
        scope,
        state: randomUUID(),
        code_challenge: sha256(verifier),
        code_challenge_method: "S256",
        ...fields,
      }),
    async openConsentPage(endpoint = `${url}/oauth/authorize`) {
      const verifier = newVerifier();
      const { body } = await client.pushRequest({}, verifier);
      const address = new URL(endpoint);
      address.searchParams.set("client_id", clientId);
      address.searchParams.set("request_uri", body.request_uri);
      const browser = browserFor(url);
      return { browser, verifier, page: await browser.visit(address.href) };
    },
    /** Consents as an account, and returns the parameters that the app is called back with. */
    async authorize(did, endpoint) {
      const { browser, verifier } = await client.openConsentPage(endpoint);
      const { body } = await browser.submit("/consent", { did });
      const { searchParams } = new URL((await browser.visit(body.url)).headers.location);
      verifiers.set(searchParams.get("code"), verifier);
      return searchParams;
    },
    exchange: (code) =>
      post("/oauth/token", {
        grant_type: "authorization_code",
        code,
        code_verifier: verifiers.get(code),
        redirect_uri: REDIRECT_URI,
      }),
    refresh: (token) => post("/oauth/token", { grant_type: "refresh_token", refresh_token: token }),
    revoke: (token) => post("/oauth/revoke", { token }),
    /** The whole flow. Returns the token response. */
    logIn: async (did) => (await client.exchange((await client.authorize(did)).get("code"))).body,
  };
  return client;
}
