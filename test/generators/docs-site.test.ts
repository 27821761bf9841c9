import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { servedBookshelf } from "../support/bookshelf.js";
import { launchBrowser } from "../support/browser.js";
import { BOOKSHELF, EVERYTHING, generated, trialSets } from "../support/generated.js";
import { lexicon, project, record } from "../support/project.js";

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

/** Opens the site from its files. Every test also checks that it throws nothing and makes no network request. */
async function visit(options = {}, settings = {}) {
  const app = project(
    Object.fromEntries(await generated("docs", [...BOOKSHELF, ...EVERYTHING], settings)),
  );
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  page.on(
    "request",
    (request) => request.url().startsWith("file:") || problems.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(problems).toEqual([]);
  });
  const go = (name) => page.goto(pathToFileURL(app.path(`${name}.html`)).href);
  await go("index");
  return { page, go, text: () => page.locator("main").innerText() };
}

test.each(trialSets())(
  "the site for %s has no dead link, repeated id or unescaped markup",
  async (_, { documents }) => {
    const pages = [...(await generated("docs", documents))].filter(([path]) =>
      path.endsWith(".html"),
    );
    expect(pages).toHaveLength(documents.length + 1);
    const { page } = await visit();
    const problems = await page.evaluate((texts) => {
      const parsed = new Map(
        texts.map(([path, text]) => [path, new DOMParser().parseFromString(text, "text/html")]),
      );
      return [...parsed].flatMap(([path, document]) => {
        const ids = [...document.querySelectorAll("[id]")].map(({ id }) => id);
        const dead = [...document.querySelectorAll("a")]
          .map((link) => link.getAttribute("href"))
          .filter((href) => {
            const [file, anchor] = href.split("#");
            const target = parsed.get(file || path);
            return (
              !/^(https?|mailto):/.test(href) &&
              (!target || (anchor && !target.getElementById(anchor)))
            );
          });
        const foreign = [
          ...document.body.querySelectorAll("script, img, iframe, style, [onerror]"),
        ];
        const repeated = ids.filter((id, at) => ids.indexOf(id) !== at);
        return [...dead, ...foreign.map(({ outerHTML }) => outerHTML), ...repeated].map(
          (problem) => `${path}: ${problem}`,
        );
      });
    }, pages);
    expect(problems.slice(0, 10)).toEqual([]);
  },
);

test("search works by keyboard, and finds names, fields and descriptions", async () => {
  const { page } = await visit();
  for (const [words, address] of [
    ["bookview", "bookshelf.defs.html#bookView"],
    ["stars", "bookshelf.review.html"],
    ["oldest first", "bookshelf.listBooks.html"],
  ]) {
    await page.keyboard.press("/");
    await page.keyboard.type(words);
    for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
    await page.waitForURL(`**/com.example.${address}`);
  }
  await page.keyboard.press("Tab");
  expect(await page.locator(":focus").innerText()).toContain("Skip");
});

test("the pages show all their content without JavaScript", async () => {
  const { page, go, text } = await visit({ javaScriptEnabled: false });
  expect(await page.getByRole("searchbox").count()).toBe(0);
  expect(await page.locator("svg path").count()).toBeGreaterThan(0);
  await page.getByRole("link", { name: "review", exact: true }).first().click();
  for (const words of [
    "1 to 5",
    "1,000 graphemes",
    '"$type": "com.example.bookshelf.review"',
    "Used by",
    "Points to com.example.bookshelf.book.",
  ])
    expect(await text()).toContain(words);
  await page.getByText("Lexicon JSON").click();
  expect(await text()).toContain('"lexicon": 1');

  await go("com.example.bookshelf.authFull");
  expect(await text()).toMatch(
    /create, update and delete[^]*include:com\.example\.bookshelf\.authFull/,
  );
  await go("pub.self.mod");
  expect(await text()).toContain("<script>alert(1)</script> [x](javascript:alert(1))");
  expect(await page.locator("main li").allInnerTexts()).toEqual(["one", "two"]);
});

test("every page fits a phone, and follows the colour scheme", async () => {
  const { page, go } = await visit({ viewport: { width: 340, height: 700 } });
  for (const name of ["index", ...[...BOOKSHELF, ...EVERYTHING].map(({ id }) => id)]) {
    await go(name);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(340);
  }
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await background()).not.toBe(light);
});

test("a method's page shows nested fields inline, and has a button that copies the curl command", async () => {
  const { page, go, text } = await visit({ permissions: ["clipboard-read", "clipboard-write"] });
  await go("com.example.bookshelf.getBook");
  expect(await page.locator("main :is(h1, h2)").allInnerTexts()).not.toContain("main");
  expect(await text()).toMatch(
    /GET \/xrpc\/com.example.bookshelf.getBook[^]*Probably[^]*Response[^]*"title"/,
  );
  expect(await text()).toContain("graphemes");
  await page.locator("summary", { hasText: "5 fields" }).click();
  expect(await text()).not.toContain("graphemes");
  await page.getByRole("button", { name: "Copy" }).first().click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/^curl /);
});

test("on a phone with no JavaScript, the menu leads to another group", async () => {
  const { page, go } = await visit({
    javaScriptEnabled: false,
    viewport: { width: 340, height: 700 },
  });
  await go("pub.self.mod");
  await page.getByRole("button", { name: "Menu" }).click();
  await page.getByRole("link", { name: "com.example.bookshelf", exact: true }).click();
  await page.getByRole("link", { name: "getBook" }).click();
  await page.waitForURL("**/com.example.bookshelf.getBook.html");
});

test.each([
  ["in one group", (at) => `com.example.r${at}`],
  ["in a group each", (at) => `com.example.g${at}.r`],
])("the site's size grows linearly with the number of lexicons, %s", async (_, idOf) => {
  const sizeFor = async (length) => {
    const fields = {
      subject: { type: "string", format: "at-uri", description: `Points to \`${idOf(0)}\`.` },
    };
    const documents = Array.from({ length }, (_, at) =>
      lexicon(idOf(at), { main: record(fields) }),
    );
    return [...(await generated("docs", documents)).values()].join("").length;
  };
  expect((await sizeFor(400)) / (await sizeFor(100))).toBeLessThan(4.2);
});

test("the curl commands on the site work against the bookshelf server", async () => {
  const { app, url } = await servedBookshelf();
  const { page, go } = await visit({}, { server: url });
  for (const method of ["createBook", "listBooks"]) {
    await go(`com.example.bookshelf.${method}`);
    const { stdout } = await app.run("sh", ["-c", await page.locator("pre.sh").innerText()], {
      env: { no_proxy: "*" },
    });
    expect(stdout).toContain('"uri":"at://');
  }
});
