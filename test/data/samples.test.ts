import { jsonToLex } from "@atproto/lex";
import { cidForLex } from "@atproto/lex-cbor";
import { expect, test } from "vitest";
import { withBuiltInDefs } from "../../src/data/fill-missing-defs.js";
import { resolveDataSchema } from "../../src/data/find-data-schema.js";
import { findRecordLinks } from "../../src/data/links/record-links.js";
import { SAMPLE_ACCOUNTS } from "../../src/data/sampling/sample-accounts.js";
import { Sampler } from "../../src/data/sampling/sampler.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { lexicon, object, project, record } from "../support/project.js";

const text = (description, more) => ({ type: "string", description, ...more });
const uri = (description) => text(description, { format: "at-uri" });
const strong = (description) => ({ type: "ref", ref: "com.atproto.repo.strongRef", description });
const to = (name) => `Points to \`com.example.${name}\`.`;
const recordOf = (name, properties = {}, required = Object.keys(properties), key = "tid") =>
  lexicon(`com.example.${name}`, { main: { ...record(properties, { required }), key } });

function sampled(properties, required) {
  const index = withBuiltInDefs(new LexiconIndex([recordOf("thing", properties, required)]));
  return new Sampler(index, resolveDataSchema(index, "com.example.thing")).next();
}

test.each([
  ["track", "albumUri", undefined, ["album"], true],
  ["track", "albums", undefined, ["album"], true],
  ["track", "parentListItem", undefined, ["graph.listitem"], true],
  ["track", "parent", undefined, ["track"], true],
  ["track", "source", "The album or artist that this track is from.", ["album", "artist"], true],
  ["track", "source", "A com.example.artist record.", ["artist"], true],
  ["albumReview", "subject", undefined, ["album"], true],
  ["album.review", "subject", undefined, ["album"], true],
  ["track", "albumUri", to("artist"), ["artist"], false],
  ["like", "subject", "Any record, such as an album.", [undefined], false],
])("%s.%s with the description %j links to %j", (name, field, description, targets, isGuess) => {
  for (const link of [uri, strong]) {
    const index = new LexiconIndex([
      ...["album", "artist", "graph.list", "graph.listitem"].map((each) => recordOf(each)),
      recordOf(name, { [field]: link(description) }),
    ]);
    expect(findRecordLinks(index, index.resolve(`com.example.${name}`))).toMatchObject(
      targets.map((each) => ({ to: each && `com.example.${each}`, isGuess })),
    );
  }
});

test.each([
  ["sha256", text(), /^[0-9a-f]{64}$/],
  ["pronouns", text(), /^\w+\/\w+$/],
  ["dish", text('Example: "Say \\"leek\\"".'), /^Say "leek"$/],
  ["format", text("File format (e.g. epub, pdf or mobi)"), /^(epub|pdf|mobi)$/],
  ["place", text("A name, e.g., 'Joe's Diner'."), /^Joe's Diner$/],
  ["hostname", text("The host (eg, PDS or relay)."), /^example\./],
  ["reason", text("Why, e.g. your post was liked."), /^[A-Z].*\.$/],
  [
    "email",
    text('Example: "far too long to fit in here@example.com".', { maxLength: 20 }),
    /^\w+@example.com$/,
  ],
  ["score", { type: "integer", description: "Times ten (e.g. 42 = 4.2 stars)" }, /^42$/],
  ["tags", { type: "array", minLength: 4, items: text() }, /^(?!.*\b(\w+),.*\b\1\b)/],
])(
  "the sample for a field named %s fits its name, description and limits",
  (name, field, pattern) => {
    expect(String(sampled({ [name]: field })[name])).toMatch(pattern);
  },
);

test("a sample omits deprecated fields, and includes self-labels without a vendored lexicon", () => {
  const labels = { type: "union", refs: ["com.atproto.label.defs#selfLabels"] };
  expect(sampled({ old: text("DEPRECATED"), labels }, [])).toEqual({
    $type: "com.example.thing",
    labels: { $type: labels.refs[0], values: [{ val: "!no-unauthenticated" }] },
  });
});

async function dataSet(documents, ...args) {
  const app = project(
    Object.fromEntries(documents.map((each) => [`lexicons/${each.id}.json`, each])),
  );
  const { stdout, stderr, status } = await app.cli("sample", "--linked", ...args);
  const records = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const [cids, dangling] = [new Map(), []];
  for (const { uri, cid, value } of records) {
    expect(cid).toBe(String(await cidForLex(jsonToLex(value))));
    JSON.stringify(value, (_, each) => {
      if (String(each).startsWith("at://") && !cids.has([each].flat()[0])) dangling.push(each);
      if (each?.cid && cids.has(each.uri)) expect(each.cid).toBe(cids.get(each.uri));
      return each;
    });
    cids.set(uri, cid);
  }
  expect([status, cids.size]).toEqual([0, records.length]);
  expect(new Set(stdout.match(/did:plc:\w+/g))).toEqual(
    new Set(SAMPLE_ACCOUNTS.map(({ did }) => did)),
  );
  app.write({ "set.jsonl": stdout });
  expect((await app.cli("validate", "set.jsonl")).status).toBe(0);
  return { records, dangling, stderr };
}

test("with --linked, every link points to an earlier record, at any depth and in any lexicon order", async () => {
  const reply = object({ root: strong(), parent: strong() }, { required: ["root", "parent"] });
  const { records, dangling, stderr } = await dataSet(
    [
      recordOf("a", { subject: strong(to("b")), friend: text(undefined, { format: "did" }) }),
      recordOf("b", {
        all: { type: "array", minLength: 2, items: uri(), description: to("post") },
      }),
      recordOf(
        "post",
        { constructor: { type: "bytes" }, reply, other: uri("Points to `a.b.c`.") },
        [],
      ),
      recordOf("profile", { pinnedPost: strong() }, [], "literal:self"),
      recordOf("setting", {}, [], "nsid"),
    ],
    "--count",
    "6",
  );
  expect([records.length, dangling]).toEqual([27, []]);
  expect(records.some(({ value }) => value.reply)).toBe(true);
  expect(stderr).toMatch(/^warning: .*com.example.profile.*\b3\b.*\n$/);
});

test("a cycle of required links leaves one dangling, and a link to an unselected type gets a warning", async () => {
  const documents = [
    recordOf("a", { next: uri(to("b")) }),
    recordOf("b", { next: uri(to("c")) }),
    recordOf("c", { next: uri(to("b")) }),
  ];
  const circle = await dataSet(documents);
  expect([circle.dangling.length, circle.stderr]).toEqual([
    1,
    expect.stringMatching(/com\.example\.[bc].*(circle|cycle)/),
  ]);
  const part = await dataSet(documents, "com.example.a");
  expect([part.dangling.length, part.stderr]).toEqual([
    5,
    expect.stringMatching(/com\.example\.b.*patterns/),
  ]);
});

test("replies share their parent's root, and links inside a union also point to earlier records", async () => {
  const reply = object({ root: strong(), parent: strong() }, { required: ["root", "parent"] });
  const holder = recordOf("a", { of: { type: "union", closed: true, refs: ["#x", "#y"] } });
  for (const name of "xy")
    holder.defs[name] = object({ link: uri(to("b")) }, { required: ["link"] });
  const { records, dangling } = await dataSet(
    [holder, recordOf("b", { link: uri(to("post")) }), recordOf("post", { reply }, [])],
    "--count",
    "20",
  );
  const byUri = new Map(records.map(({ uri, value }) => [uri, value]));
  const replies = records.flatMap(({ value }) => value.reply ?? []);
  expect([dangling, replies.length > 5]).toEqual([[], true]);
  for (const { root, parent } of replies)
    expect(root).toEqual(byUri.get(parent.uri).reply?.root ?? parent);
});
