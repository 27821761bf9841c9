import { readFileSync } from "node:fs";
import { createServer } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { ROOT } from "../support/build.js";
import { project } from "../support/project.js";
import { dev, PATIENCE } from "../support/sandbox.js";

const TEXT = readFileSync(`${ROOT}/docs/getting-started.md`, "utf8");
const blocks = (language) =>
  [...TEXT.matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, "g"))].map(([, code]) => code);

test("every step of docs/getting-started.md works", async () => {
  const app = project();
  await app.cli("init", "--namespace", "com.example.*", "--no-install");
  const { url, says } = await dev(app);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url);
  await page.getByRole("link", { name: "New" }).click();
  await page.getByLabel("text").fill("Hello");
  await page.getByRole("button", { name: "Save" }).click();
  await says(/alice.test created/);

  await page.goto(url);
  app.write({ "typelex/main.tsp": app.read("typelex/main.tsp") + blocks("typespec")[0] });
  await page.getByRole("link", { name: "review" }).first().waitFor();
  await page.getByRole("button", { name: "Add samples" }).click();
  await says(/\b9 sample/);
  expect((await app.cli("compile", "--warn-as-error")).status).toBe(0);

  app.link("node_modules/@atproto/lex", `${ROOT}/node_modules/@atproto/lex`);
  app.link(
    "node_modules/@atproto/oauth-client-browser",
    `${ROOT}/test/clients/node_modules/@atproto/oauth-client-browser`,
  );
  await app.run("npm", /npm (pkg set .*)/.exec(TEXT)[1].split(" "));
  await app.run(process.execPath, [
    `${ROOT}/node_modules/@atproto/lex/bin/lex`,
    .../npx lex (build.*)/.exec(TEXT)[1].split(" "),
  ]);
  app.write({
    "src/shelf.ts": blocks("ts")[0],
    "src/shelf.test.ts": blocks("ts")[1],
    "index.html": blocks("html")[0].replace("http://127.0.0.1:2583", url),
  });
  const vite = await createServer({
    root: app.dir,
    configFile: false,
    logLevel: "silent",
    server: { host: "127.0.0.1", port: 0 },
  });
  onTestFinished(() => vite.close());
  await page.goto((await vite.listen()).resolvedUrls.local[0]);
  await page.getByRole("button", { name: "Authorize" }).click();
  await page.locator("output").waitFor({ state: "attached" });
  await page.waitForFunction("Boolean(document.forms[0].onsubmit)");
  await page.getByLabel("Title").fill("Middlemarch");
  await page.getByRole("button", { name: "Add" }).click();
  await expect.poll(() => page.locator("output").innerText(), PATIENCE).toContain("Middlemarch");

  const tested = await app.run(process.execPath, [
    `${ROOT}/node_modules/tsx/dist/cli.mjs`,
    "--test",
    "src/shelf.test.ts",
  ]);
  expect(tested).toMatchObject({ status: 0, stdout: expect.stringMatching(/pass 1/) });
});
