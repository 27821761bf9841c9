import { buildAtprotoLoopbackClientMetadata, NodeOAuthClient } from "@atproto/oauth-client-node";
import { build } from "esbuild";
import { randomBytes } from "node:crypto";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { freePort } from "../support/ports.js";
import { project } from "../support/project.js";
import {
  ALICE,
  dev,
  LEXICONS,
  NOTE,
  PATIENCE,
  sandboxWith,
  serverThat,
} from "../support/sandbox.js";

const SCOPE = "atproto include:com.example.auth";
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

async function visit(address) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(address);
  return page;
}

/** The real consent screen shows the project's permission set, and asks for no password. */
async function consent(page, button = "Authorize") {
  await page.getByText("Write your notes").waitFor();
  expect(await page.locator("input[type=password]").count()).toBe(0);
  await page.getByRole("button", { name: button }).click();
}

function memory() {
  const map = new Map();
  return {
    get: async (key) => map.get(key),
    set: async (key, value) => void map.set(key, value),
    del: async (key) => void map.delete(key),
  };
}

test("the Node client logs in, cannot exceed its scope, and stays logged in across a restart", async () => {
  const app = project(LEXICONS);
  const port = ["--port", String(await freePort())];
  const first = await dev(app, port);
  const callback = await serverThat(() => [200, {}]);
  const client = new NodeOAuthClient({
    clientMetadata: buildAtprotoLoopbackClientMetadata({ scope: SCOPE, redirect_uris: [callback] }),
    allowHttp: true,
    handleResolver: first.url,
    plcDirectoryUrl: first.url,
    stateStore: memory(),
    sessionStore: memory(),
    requestLock: (_, work) => work(),
  });
  const logIn = async () => {
    const page = await visit(String(await client.authorize("alice.test")));
    await consent(page);
    await page.waitForURL(`${callback}/**`);
    return (await client.callback(new URL(page.url()).searchParams)).session;
  };
  const create = async (session, collection) => {
    const body = JSON.stringify({ repo: ALICE, collection, record: { text: "a" } });
    const init = { method: "POST", headers: { "content-type": "application/json" }, body };
    return (await session.fetchHandler("/xrpc/com.atproto.repo.createRecord", init)).json();
  };
  const session = await logIn();
  expect(await create(session, NOTE)).toMatchObject({ validationStatus: "valid" });
  expect((await create(session, "com.example.other")).message).toContain(
    "repo:com.example.other?action=create",
  );

  await first.stop();
  const second = await dev(app, port);
  await session.getTokenInfo(true);
  expect(await create(session, NOTE)).toHaveProperty("uri");

  const set = structuredClone(LEXICONS["lexicons/auth.json"]);
  set.defs.main.permissions[0].collection.push("com.example.other");
  app.write({ "lexicons/auth.json": set });
  await second.says(/Reloaded/);
  expect(await create(await logIn(), "com.example.other")).toHaveProperty("uri");
});

test.each(["official", "atcute"])("the %s browser client logs in and writes", async (name) => {
  const { url, alice } = await sandboxWith();
  const define = { SANDBOX: JSON.stringify(url), SCOPE: JSON.stringify(SCOPE) };
  const { outputFiles } = await build({
    entryPoints: [here(`apps/${name}.js`)],
    bundle: true,
    write: false,
    format: "esm",
    define,
  });
  const site = await serverThat((request) =>
    request.url === "/app.js"
      ? [200, outputFiles[0].text, { "content-type": "text/javascript" }]
      : [200, '<script type="module" src="/app.js"></script>', { "content-type": "text/html" }],
  );
  await consent(await visit(site));
  await expect.poll(() => alice.list(), PATIENCE).toMatchObject([{ value: { text: name } }]);
});

test.each([
  ["Authorize", /"validationStatus":"valid"/],
  ["Deny", /rejected/],
])(
  "a Node app with no settings logs in through the preloaded module: %s",
  async (button, outcome) => {
    const { seen, says } = await dev(project(LEXICONS), [
      "--memory",
      "--",
      process.execPath,
      here("apps/unset.js"),
    ]);
    await says(/Visit \S+\n/);
    await consent(await visit(/Visit (\S+)/.exec(seen.stdout)[1]), button);
    await says(outcome);
  },
);

/** Only some of the provider's assets are shipped, so each page is loaded for real, in each language. */
describe("the provider's pages load every asset", () => {
  async function openWatched(address, options) {
    const page = await browser.newPage(options);
    onTestFinished(() => page.close());
    const [loaded, failures] = [[], []];
    page.on("pageerror", (error) => failures.push(error.message));
    page.on("requestfailed", (request) => failures.push(request.url()));
    page.on("response", (response) => {
      if (response.request().isNavigationRequest()) return;
      (response.ok() ? loaded : failures).push(response.url());
    });
    await page.goto(address);
    await page.locator("#root :is(button, [role=alert])").first().waitFor();
    await page.waitForLoadState("networkidle");
    return { loaded, failures };
  }

  /** Starts a login, and returns the URL that the client would send its user to. */
  async function authorizeAddress(url, more = {}) {
    const redirect_uri = "http://127.0.0.1/callback";
    const client_id = `http://localhost?${new URLSearchParams({ scope: SCOPE, redirect_uri })}`;
    const body = new URLSearchParams({
      client_id,
      redirect_uri,
      scope: SCOPE,
      response_type: "code",
      code_challenge: randomBytes(32).toString("base64url"),
      code_challenge_method: "S256",
      ...more,
    });
    const { request_uri } = await (
      await fetch(`${url}/oauth/par`, { method: "POST", body })
    ).json();
    return `${url}/oauth/authorize?${new URLSearchParams({ client_id, request_uri })}`;
  }

  test.each(["en", "es", "fr", "ja", "ko", "ro", "sv"])(
    "the consent page, in %s",
    async (locale) => {
      const { url } = await sandboxWith();
      const address = await authorizeAddress(url, { login_hint: "alice.test" });
      const { loaded, failures } = await openWatched(address, { locale });
      expect(failures).toEqual([]);
      expect(loaded).toContainEqual(expect.stringContaining("/authorization-page-"));
      // English is built in, and the other languages are loaded when needed.
      expect(loaded.some((each) => each.includes("/messages-"))).toBe(locale !== "en");
    },
  );

  test.each([
    ["authorization-page", (url) => authorizeAddress(url)],
    ["error-page", (url) => `${url}/oauth/authorize`],
    // The provider shows it to an iPhone that returns from a redirect without its cookie.
    [
      "cookie-error-page",
      async (url) => `${await authorizeAddress(url)}&redirect-test=1`,
      { userAgent: "iPhone OS" },
    ],
  ])("%s", async (name, addressAt, options) => {
    const { url } = await sandboxWith();
    const { loaded, failures } = await openWatched(await addressAt(url), options);
    expect(failures).toEqual([]);
    expect(loaded).toContainEqual(expect.stringContaining(`/${name}-`));
  });
});

test("the provider's account page and its assets are not found", async () => {
  const { url } = await sandboxWith();
  const assets = readdirSync(here("../../node_modules/@atproto/oauth-provider-ui/dist"))
    .filter((name) => /^(account-page|devices)-/.test(name))
    .map((name) => `/@atproto/oauth-provider/~assets/${name}`);
  expect(assets).not.toEqual([]);
  const paths = ["/account", "/account/sign-in", "/.well-known/change-password", ...assets];
  const page = await visit("about:blank");
  for (const path of paths)
    expect([path, (await page.goto(url + path)).status()]).toEqual([path, 404]);
});
