import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { trialSets } from "../support/generated.js";
import { lexicon, object, project, record } from "../support/project.js";
import {
  ALICE,
  BOB,
  dev,
  LEXICONS,
  NOTE,
  noteLexicon,
  PATIENCE,
  sandboxWith,
  serverThat,
} from "../support/sandbox.js";

const THING = "com.example.thing";
const text = (more) => ({ type: "string", ...more });
const FIELDS = {
  title: text({ maxGraphemes: 3, description: "<img src=x onerror=alert(1)>" }),
  empty: text(),
  nothing: text(),
  body: text(),
  when: text({ format: "datetime" }),
  size: { type: "integer" },
  flag: { type: "boolean" },
  mood: text({ enum: ["calm", "wild"] }),
  tags: { type: "array", items: text() },
  shape: { type: "union", refs: ["#node"] },
  about: { type: "ref", ref: "com.atproto.repo.strongRef", description: `Points to \`${NOTE}\`.` },
  shapes: { type: "array", items: { type: "union", refs: ["#node"] } },
  photo: { type: "blob" },
  photos: { type: "array", items: { type: "blob" } },
  extra: { type: "unknown" },
};
const FILES = {
  ...LEXICONS,
  "lexicons/thing.json": lexicon(THING, {
    main: record(FIELDS, { nullable: ["nothing"] }),
    node: object({ depth: { type: "integer" }, child: { type: "ref", ref: "#node" } }),
  }),
};

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

/** Opens a page. Every test also checks that it throws nothing and contacts no other host. */
async function visit(url, path, options = {}) {
  const page = await browser.newPage(options);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) =>
    dialog.type() === "confirm" ? dialog.accept() : problems.push(dialog.message()),
  );
  page.on("request", (request) => request.url().startsWith(url) || problems.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });
  await page.goto(url + path);
  const input = (name) => page.getByLabel(name, { exact: true });
  const press = (name) => page.getByRole("button", { name, exact: true }).first().click();
  return {
    page,
    input,
    press,
    presence: (name) =>
      page.locator(".head", { has: page.getByText(name, { exact: true }) }).getByLabel("Presence"),
    shows: (pattern) =>
      expect.poll(() => page.locator("main").innerText(), PATIENCE).toMatch(pattern),
    async save() {
      await press("Save");
      await page.getByRole("link", { name: "Edit", exact: true }).waitFor();
    },
  };
}

const pathOf = (uri) => uri.replace(/^at:\/\/([^/]+)\/([^/]+)/, "/records/$2/$1");

test("a form writes every kind of field, and keeps absent, empty, false and null apart", async () => {
  const { url, alice } = await sandboxWith({}, FILES);
  const { body: note } = await alice.note("A note");
  const { page, input, press, presence, shows, save } = await visit(url, `/records/${THING}/new`);
  await input("title").fill("👩‍👩‍👧‍👦abc");
  await shows(/4 \/ 3 graphemes/);
  await presence("empty").selectOption("set");
  await presence("nothing").selectOption("null");
  await input("size").fill("0");
  await presence("flag").selectOption("set");
  await input("mood").selectOption("wild");
  for (const [at, tag] of ["a", "b", "c"].entries()) {
    await press("Add to tags");
    await page.keyboard.type(tag);
    expect(await input(`tags ${at + 1}`).inputValue()).toBe(tag);
  }
  await press("Move up");
  await page.getByRole("button", { name: "Remove" }).last().click();
  await input("shape").selectOption(`${THING}#node`);
  await press("Add child");
  await input("depth").last().fill("2");
  await input("about").selectOption({ label: "A note · alice.test" });
  await input("photo").setInputFiles({
    name: "a.txt",
    mimeType: "text/plain",
    buffer: Buffer.from("file"),
  });
  await input("Account").selectOption("bob.test");
  await input("extra").fill("{");
  await press("Save");
  await shows(/extra[^]*valid JSON/);
  await input("extra").fill('{"a": [1]}');
  await press("Save");
  await expect.poll(() => input("title").getAttribute("aria-invalid"), PATIENCE).toBe("true");
  expect(await page.locator(".field", { has: input("title") }).innerText()).toMatch(
    /<img src=x[^]*the 3 graphemes/,
  );

  await page.reload();
  await input("title").fill("abc");
  await save();
  const [{ value }] = await alice.list(THING, BOB);
  expect(value).toEqual({
    $type: THING,
    ...{
      title: "abc",
      empty: "",
      nothing: null,
      size: 0,
      flag: false,
      mood: "wild",
      tags: ["b", "a"],
    },
    shape: { $type: `${THING}#node`, child: { depth: 2 } },
    about: { uri: note.uri, cid: note.cid },
    photo: expect.objectContaining({ mimeType: "text/plain", size: 4 }),
    extra: { a: [1] },
  });
  expect(
    String(
      (await alice.get("com.atproto.sync.getBlob", { did: BOB, cid: value.photo.ref.$link })).body,
    ),
  ).toBe("file");
  await page.getByRole("link", { name: "A note" }).click();
  await shows(/Linked from\s+abc thing by bob.test/);
});

test("editing one field leaves the others unchanged, and a concurrent change is detected", async () => {
  const { url, alice } = await sandboxWith({}, FILES);
  const odd = {
    $type: THING,
    body: "a\r\nb\rc\n",
    empty: " \u0000\u202e ",
    when: "2020-01-01T01:00:00.120000+01:00",
    unlisted: { a: [null] },
    shape: { $type: "a.b.c", x: 1 },
  };
  const { uri } = (
    await alice.post("createRecord", { repo: ALICE, collection: THING, record: odd })
  ).body;
  const { input, press, shows } = await visit(url, `${pathOf(uri)}/edit`);
  await input("size").fill("1");
  await alice.post("putRecord", {
    repo: ALICE,
    collection: THING,
    rkey: uri.split("/").at(-1),
    record: { size: 2 },
  });
  await press("Save");
  await shows(/Someone else/);
  expect((await alice.list(THING))[0].value.size).toBe(2);
  await press("Replace it with mine");
  await expect
    .poll(async () => (await alice.list(THING))[0].value, PATIENCE)
    .toEqual({ ...odd, size: 1 });
  await press("Delete");
  await shows(/No records/);
});

test("switching a menu back and forth, moving an item or mistyping a number loses no input", async () => {
  const { url, alice } = await sandboxWith({}, FILES);
  const start = {
    $type: THING,
    body: "a\r\nb\nc\r",
    tags: ["x"],
    size: 5,
    shapes: [{ $type: "a.b.c" }, { $type: `${THING}#node`, depth: 2 }],
  };
  const { uri } = (
    await alice.post("createRecord", { repo: ALICE, collection: THING, record: start })
  ).body;
  const { page, input, press, presence, shows, save } = await visit(url, `${pathOf(uri)}/edit`);
  for (const name of ["body", "tags"])
    for (const choice of ["absent", "set"]) await presence(name).selectOption(choice);
  await input("body").press("x");
  await input("body").press("Backspace");
  await input("shapes 2").selectOption("other");
  await press("Move up");
  await page.reload();
  await input("shapes 1").selectOption(`${THING}#node`);
  await input("size").press("End");
  await page.keyboard.type("-3");
  await press("Save");
  await shows(/size[^]*whole number/);
  await input("size").fill("5");
  await save();
  expect((await alice.list(THING))[0].value).toEqual({
    ...start,
    shapes: start.shapes.toReversed(),
  });
});

test("an upload stays with its list item when the list changes, and a failed upload blocks saving", async () => {
  const { url, alice } = await sandboxWith({}, FILES);
  const { page, input, press, shows, save } = await visit(url, `/records/${THING}/new`);
  const held = [];
  await page.route("**/blobs?*", (route) => void held.push(route));
  const upload = async (label, text) => {
    await input(label).setInputFiles({
      name: "a.txt",
      mimeType: "text/plain",
      buffer: Buffer.from(text),
    });
    await shows(/Uploading a.txt/);
    await expect.poll(() => held.length, PATIENCE).toBe(1);
  };
  await press("Add to photos");
  await press("Add to photos");
  await upload("photos 2", "two");
  await press("Remove");
  await held.pop().continue();
  await shows(/text.plain, 3 bytes/);
  await upload("photo", "lost");
  await press("Save");
  await held.pop().abort();
  await shows(/a.txt.*not uploaded/);
  expect(await alice.list(THING)).toEqual([]);
  await save();
  expect((await alice.list(THING))[0].value.photos).toMatchObject([{ size: 3 }]);
});

test("a form keeps its input when its field or record is removed, and its picker lists new records", async () => {
  const app = project(FILES);
  const { url, alice } = await dev(app, ["--memory"]);
  const { uri } = (await alice.post("createRecord", { repo: ALICE, collection: THING, record: {} }))
    .body;
  const { page, input, press, shows } = await visit(url, `${pathOf(uri)}/edit`);
  await input("extra").fill('{"half": ');
  await alice.note("Later");
  await input("about").selectOption({ label: "Later · alice.test" });
  app.write({ "lexicons/thing.json": lexicon(THING, { main: record({ about: FIELDS.about }) }) });
  await shows(/no longer has/);
  await fetch(url + pathOf(uri), { method: "DELETE", headers: { "if-match": "*" } });
  await page.reload();
  await shows(/been deleted/);
  expect(await input("extra").inputValue()).toBe('{"half": ');
  for (const name of ["Discard", "Save", "Replace it with mine"]) await press(name);
  await expect
    .poll(() => alice.list(THING), PATIENCE)
    .toMatchObject([{ uri, value: { about: {} } }]);
});

test("a record with a value field is not taken for an envelope, and a path with an extra segment gets 404", async () => {
  const { url, alice } = await sandboxWith({}, FILES);
  const value = { $type: THING, title: "out", value: { title: "in" } };
  const headers = { "content-type": "application/json" };
  const body = JSON.stringify({ ...value, $type: undefined });
  const { uri } = await (
    await fetch(`${url}/records/${THING}`, { method: "POST", headers, body })
  ).json();
  expect((await fetch(`${url}${pathOf(uri)}/more`, { method: "DELETE" })).status).toBe(404);
  expect(await alice.list(THING)).toMatchObject([{ value }]);
  expect(await (await fetch(`${url}/records/${THING}?failing`, { headers })).json()).toEqual({
    records: [],
  });
});

test.each(trialSets())(
  "in %s, opening a sample of each record type and saving it changes nothing",
  async (_, { documents }) => {
    const files = Object.fromEntries(
      documents.map((document) => [`lexicons/${document.id}.json`, document]),
    );
    const { url, lines } = await sandboxWith({ samples: 2 }, files);
    const { page, save } = await visit(url, "/", { viewport: { width: 360, height: 700 } });
    for (const { id } of documents.filter(({ defs }) => defs.main?.type === "record")) {
      const listed = async () =>
        (
          await (
            await fetch(`${url}/records/${id}`, { headers: { accept: "application/json" } })
          ).json()
        ).records;
      const before = await listed();
      for (const { uri } of before.slice(0, 1)) {
        await page.goto(`${url}${pathOf(uri)}/edit`);
        await page
          .locator("#fields > *")
          .first()
          .waitFor({ state: "attached", timeout: 2000 })
          .catch(() => {});
        expect(await page.evaluate("document.documentElement.scrollWidth"), id).toBe(360);
        await save();
      }
      expect(await listed()).toEqual(before);
    }
    expect(lines.filter((line) => / updated |: 400 /.test(line))).toEqual([]);
  },
);

test("a reload keeps what was typed, and the pages show the records that became invalid", async () => {
  const app = project(LEXICONS);
  const { url, alice, says } = await dev(app, ["--memory"]);
  const [home, form] = [await visit(url, "/"), await visit(url, `/records/${NOTE}/new`)];
  await alice.note("Rather long");
  await home.shows(/alice.test created/);
  await form.input("text").fill("typed");
  app.write({ "lexicons/note.json": noteLexicon(5) });
  await form.shows(/5 \/ 5 bytes/);
  expect(await form.input("text").inputValue()).toBe("typed");
  await says(/\b1 .*record.*com\.example\.note/);
  await home.page.getByRole("link", { name: "1 no longer passes" }).click();
  await home.shows(/Rather long[^]*record.text: .*\b11\b/);
  app.write({ "lexicons/note.json": "{" });
  await home.shows(/errors[^]*note.json/);
  await home.page.goto(`${url}/docs/${NOTE}.html`);
  await home.shows(/\b5 UTF-8 bytes/);
});

test("a form's sample can be saved unchanged, and a method's response is validated", async () => {
  const server = await serverThat(({ url }) => [
    200,
    { count: url.includes("most=2") ? "two" : 1 },
  ]);
  const { url } = await sandboxWith({ server, samples: 1 }, FILES);
  const form = await visit(url, `/records/${THING}/new`);
  await form.press("Fill in a sample");
  await form.save();
  const { input, press, shows } = await visit(url, "/methods/com.example.count");
  await press("Call");
  await shows(/: 200\s[^]*keep to/);
  await input("most").fill("2");
  await press("Call");
  await shows(/response.*output.count/);
});
