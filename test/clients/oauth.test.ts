import { buildAtprotoLoopbackClientMetadata, NodeOAuthClient } from "@atproto/oauth-client-node";
import { build } from "esbuild";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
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

test("the Node client logs in, is held to its scope, and stays logged in across a restart", async () => {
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
