import { strFromU8, unzipSync } from "fflate";
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { toFragment } from "../../playground/src/share-link.js";
import { openPlayground } from "../support/browser.js";
import { lexicon, record } from "../support/project.js";

let playground;
beforeAll(async () => void (playground = await openPlayground()));
afterAll(() => playground.close());

const model = (field) =>
  `import "typespec-lexicon";\nnamespace com.example.t {\n  model Main {\n    ${field}\n  }\n}\n`;

/** Opens the page in a new browser context. Every test also checks that it throws nothing and contacts no other host. */
async function visit(fragment = "", options = {}) {
  const context = await playground.browser.newContext({
    permissions: ["clipboard-read", "clipboard-write"],
    ...options,
  });
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  context.on(
    "request",
    (request) =>
      request.url().includes(new URL(playground.url).host) || problems.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(problems).toEqual([]);
  });
  await page.goto(playground.url + fragment);
  await page.waitForSelector("#status:not(.busy)");

  const text = (selector) => page.locator(selector).innerText();
  return {
    page,
    text,
    shows: (selector, words) =>
      expect.poll(() => text(selector), { timeout: 30_000 }).toContain(words),
    click: (name) => page.getByRole("button", { name }).first().click(),
    clipboard: () => page.evaluate(() => navigator.clipboard.readText()),
    open: (name) => page.getByRole("tab", { name }).click(),
    async write(source, editor = "TypeSpec source") {
      await page.getByLabel(editor).focus();
      await page.keyboard.press("ControlOrMeta+A");
      await page.keyboard.insertText(source);
    },
  };
}

test("the page shows a loading message, and then the JSON for an edit", async () => {
  expect(await (await fetch(playground.url)).text()).toContain("Loading the compiler");
  const { shows, write } = await visit();
  await shows("#output", '"com.example.post"');
  await write(model("@maxValue(7) stars?: integer;"));
  await shows("#output", '"maximum": 7');
});

test("every example compiles with no problem", async () => {
  const { page, shows } = await visit();
  const firstFiles = ["com.example.post", "authNotes", "bookshelf.book", "bookshelf.listBooks"];
  expect(await page.locator("#examples option:not([hidden])").count()).toBe(firstFiles.length);
  for (const [index, id] of firstFiles.entries()) {
    await page.selectOption("#examples", { index: index + 1 });
    await shows("#output", `${id}"`);
    await shows("#status", "No problems");
  }
});

test("an error is underlined and listed, and its fix works by keyboard", async () => {
  const { page, shows, text, write } = await visit();
  await write(model("bad_name: string;"));
  await shows("#problems", "Line 4, error: bad_name");
  await shows("#problems", "@required");
  expect(await text(".cm-lintRange-error")).toBe("bad_name");
  await shows("#output-note", "Out of date");

  await page.keyboard.press("Escape");
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await shows("#source", "@required bad_name: string;");
  await shows("#output", '"required"');
  await shows("#problems", "lowerCamelCase");
});

test("the editor offers completion, hover text and formatting", async () => {
  const { page, shows, click, write } = await visit();
  await write("namespace com.example.t{model Main{a?:atUri;b?:");
  await page.keyboard.type("datet");
  await shows(".cm-tooltip-autocomplete", "datetime");
  await page.locator(".cm-tooltip-autocomplete li").first().click();
  await page.keyboard.insertText("}}");
  await shows("#output", '"format": "datetime"');

  await click("Format");
  await shows("#source", "    a?: atUri;");
  await page.locator("#source").getByText("atUri").hover();
  await shows(".cm-tooltip-hover", "address of a record");
});

test("Import JSON converts a lexicon, and keeps both the JSON and the source if the JSON is invalid", async () => {
  const { page, shows, click, text } = await visit();
  const before = await text("#source");
  await click("Import JSON");
  await page.fill("#json", '{ "lexicon": 1,');
  await click("Convert");
  await shows("#import-error", "line 1, column 16");
  expect([await page.inputValue("#json"), await text("#source")]).toEqual([
    '{ "lexicon": 1,',
    before,
  ]);

  const like = lexicon("org.example.like", {
    main: record({ subject: { type: "ref", ref: "com.atproto.repo.strongRef" } }),
  });
  await page.fill("#json", JSON.stringify(like));
  await click("Convert");
  await shows("#source", "subject?: com.atproto.repo.strongRef.Main;");
  await shows("#output", "org.example.like");
  await click("Copy JSON");
  expect(JSON.parse(await page.evaluate(() => navigator.clipboard.readText()))).toEqual(like);
});

test("a shared link carries the source, and a broken one keeps the user's text", async () => {
  const sender = await visit();
  await sender.write(model("/** Café 😀 */ shared?: did;"));
  await sender.click("Share link");
  await sender.shows("#message", "Copied");
  const fragment = new URL(await sender.clipboard()).hash;

  const { page, shows, write } = await visit(fragment);
  await shows("#output", "Café 😀");
  await write(model("mine?: did;"));
  await page.goto("about:blank");
  await page.goto(playground.url + fragment.slice(0, -9));
  await shows("#message", "broken");
  await shows("#output", '"mine"');
});

test("a link in the #v1= format still opens", async () => {
  await (
    await visit("#v1=y0vMTS0uSExOVUjOz9VLrUjMLchJ1UvLLCouUahWyM1PSc1R8E3MzFOorlWoBQA")
  ).shows("#output", "com.example.first");
});

test("markup in a shared link is shown as text, and imports of JavaScript are not run", async () => {
  const markup = "<img src=x onerror=document.title='run'>";
  const { page, shows, write } = await visit(
    toFragment(model(`\`${markup}\`: Noted; } /** ${markup} */ model Noted {`)),
  );
  await shows("#problems", markup);
  await page.locator("#source").getByText("Noted").first().hover();
  await shows(".cm-tooltip-hover", markup);
  expect(await page.locator("img[src=x]").count()).toBe(0);

  await write(
    `import "data:text/javascript,postMessage(1)//.js";\nimport "${playground.url}a.js";`,
  );
  await shows("#status", "2 errors");
  expect(await page.title()).not.toBe("run");
});

test("the source and all the lexicons can be downloaded", async () => {
  const { page, shows, click } = await visit();
  await page.selectOption("#examples", "A permission set");
  await shows("#output", "permission-set");
  const saved = async (name) =>
    readFileSync(await (await Promise.all([page.waitForEvent("download"), click(name)]))[0].path());
  expect(String(await saved("Download TypeSpec"))).toContain("@permissionSet");
  const files = unzipSync(await saved("Download JSON"));
  expect(Object.keys(files)).toHaveLength(3);
  expect(JSON.parse(strFromU8(files["lexicons/com/example/note.json"])).id).toBe(
    "com.example.note",
  );
});

test("the page fits a phone, and follows the colour scheme", async () => {
  const backgrounds = new Set();
  for (const colorScheme of ["light", "dark"]) {
    const { page } = await visit("", { colorScheme, viewport: { width: 360, height: 740 } });
    const edges = await page
      .locator("header button, header select, .bar > *")
      .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().right));
    expect(Math.max(...edges)).toBeLessThanOrEqual(360);
    backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
  }
  expect(backgrounds.size).toBe(2);
});

test("the Data tab shows a valid sample, and checks an edit against each version of the lexicon", async () => {
  const { shows, text, write, open, click } = await visit();
  await open("Data");
  await shows("#data", '"$type": "com.example.post"');
  await shows("#verdict", "Valid");

  await write(model("@maxValue(7) stars?: integer;"));
  await shows("#data", '"stars"');
  await write('{\n"stars": 9 }', "Data to validate");
  for (const part of ["Line 2: stars", "7", "(maximum)"]) await shows("#faults", part);
  expect(await text("#data .cm-lintRange-error")).toContain("stars");
  await write(model("@maxValue(9) stars?: integer;"));
  await shows("#verdict", "Valid");
  await shows("#data", '"stars": 9 }');

  await write("{", "Data to validate");
  await shows("#verdict", "Not JSON");
  await write("[".repeat(20_000) + "]".repeat(20_000), "Data to validate");
  await shows("#faults", "too-deep");
  await click("New sample");
  await shows("#verdict", "Valid");
});

test("the Data tab has a valid sample of every part of the bookshelf", async () => {
  const { page, shows, text } = await visit();
  await page.selectOption("#examples", "Bookshelf: the whole app");
  await shows("#output", "listBooks");
  await page.getByRole("tab", { name: "JSON" }).press("ArrowRight");
  await shows("#verdict", "Valid");
  const verdicts = [];
  for (const file of await page.locator("#files option").allTextContents()) {
    await page.selectOption("#files", file);
    for (const part of await page.locator("#subjects option").allTextContents()) {
      await page.selectOption("#subjects", part);
      verdicts.push(await text("#verdict"));
    }
  }
  expect(verdicts.length).toBeGreaterThan(8);
  expect(verdicts.filter((verdict) => !verdict.startsWith("Valid"))).toEqual([]);
});

test("the Docs link leads to the manual, whose links all work", async () => {
  const { page } = await visit();
  const pages = new Set([await page.getByRole("link", { name: "Docs" }).evaluate((a) => a.href)]);
  for (const url of pages) {
    await page.goto(url);
    expect(await page.locator("main h1").count(), url).toBe(1);
    for (const href of await page.locator("main a").evaluateAll((all) => all.map((a) => a.href)))
      if (href.startsWith(playground.url)) pages.add(href.split("#")[0]);
  }
  expect(pages.size).toBeGreaterThan(8);
});

test("the Reference tab follows edits and links, and keeps markup as text", async () => {
  const { page, shows, write, open } = await visit();
  const main = page.frameLocator("#reference").locator("main");
  const reads = (words) =>
    expect.poll(() => main.innerText(), { timeout: 30_000 }).toContain(words);
  await open("Reference");
  await write(model("/** <img src=x> **bold** */ @maxValue(7) stars?: integer;"));
  await reads("<img src=x> bold");
  await reads("most 7");

  await page.selectOption("#examples", "Bookshelf: the whole app");
  await reads("Lists the books");
  await main.getByRole("link", { name: "bookView" }).first().click();
  await reads("Not started yet.");
  await open("JSON");
  await shows("#output", '"id": "com.example.bookshelf.defs"');
  const [saved] = await Promise.all([
    page.waitForEvent("download"),
    page.getByText("Download OpenAPI").click(),
  ]);
  expect(JSON.parse(readFileSync(await saved.path(), "utf8")).paths).toHaveProperty([
    "/xrpc/com.example.bookshelf.listBooks",
  ]);
});
