import { expect, test } from "vitest";
import {
  appendLinkTargets,
  parseLinkTargets,
  stripLinkTargets,
} from "../../src/lexicon/link-descriptions.js";
import { build, clean, main } from "../support/build.js";
import { lexicon, project, record } from "../support/project.js";

const OTHERS = `
namespace com.example.book { @rec("tid") model Main {} model Part {} @def scalar Slug extends string; }
namespace com.example.film { @rec("tid") model Main {} }
namespace com.example.find { @query op main(): void; }
@external namespace com.atproto.repo.strongRef { model Main {} }`;
const BOOK = "Points to `com.example.book`.";

// prettier-ignore
test.each([
  ["@pointsTo(book.Main) x?: atUri", "", BOOK],
  ["/** Which. */ @pointsTo(book.Main) x?: atUri[] | null", "", `Which. ${BOOK}`],
  ["/** Which */ @pointsTo(book.Main) x?: com.atproto.repo.strongRef.Main", "", `Which. ${BOOK}`],
  [`/** ${BOOK} */ @pointsTo(book.Main) x?: atUri`, "", BOOK],
  ["/** @deprecated Old. */ @pointsTo(book.Main) x?: atUri", "", `DEPRECATED: Old. ${BOOK}`],
  ['@pointsTo(book.Main, "a.b.c") x?: atUri', "", "Points to `com.example.book` or `a.b.c`."],
  ['@pointsTo([book.Main, film.Main]) @pointsTo("a.b.c", book.Main) x?: atUri', "", "Points to `com.example.book`, `com.example.film` or `a.b.c`."],
  ["x?: Link", "@pointsTo(book.Main) scalar Link extends atUri;", BOOK],
  ["@pointsTo(book.Main) x?: Link", "@pointsTo(film.Main) scalar Link extends atUri;", BOOK],
  ["@pointsTo(book.Main) x?: Link", "@def scalar Link extends atUri;", BOOK],
  ["@pointsTo(book.Main) x?: Link", '@external("a.b.c#link") scalar Link extends atUri;', BOOK],
  ["@pointsTo(book.Main) x?: Link", '@external("a.b.c#link") @format("at-uri") scalar Link extends string;', BOOK],
  ["@pointsTo(book.Main) x?: Ref", "model Ref { uri?: atUri; cid?: cid }", BOOK],
])("`%s` states its target in the description, given %j", async (property, rest, description) => {
  expect((await clean(main(`${property};`, rest) + OTHERS)).x.description).toBe(description);
});

test.each([
  ["@pointsTo(book.Main) x?: string[]", "no-effect", /\b(list|array)\b.*else/],
  ["@pointsTo(book.Main) x?: did", "no-effect", /\bdid\b/],
  ["@pointsTo(book.Main) x?: integer", "no-effect", /\binteger\b/],
  ["@pointsTo(book.Main) x?: book.Slug", "no-effect", /com.example.book#slug/],
  ["@pointsTo([]) x?: atUri", "invalid-link", /empty/],
  ["@pointsTo(book.Main) x?: book.Part", "no-effect", /com.example.book#part/],
  [
    "/** Points to `a.b.c`. */ @pointsTo(book.Main) x?: atUri",
    "no-effect",
    /doc comment.*@pointsTo/,
  ],
  ["@pointsTo(book.Part) x?: atUri", "invalid-link", /\bPart\b/],
  ["@pointsTo(find.main) x?: atUri", "invalid-link", /\bmain\b/],
  ['@pointsTo("book") x?: atUri', "invalid-link", /\bbook\b/],
  ["@pointsTo(book) x?: atUri", "not-emitted", /book.Main/],
  ['@pointsTo("com.example.find") x?: atUri', "names-nothing", /com\.example\.find.*query/],
  ['@example("Leek soup") x?: string', "no-effect", /`Example: "…".`/],
])("`%s` is reported as %s", async (property, code, message) => {
  const { problems } = await build(main(`${property};`) + OTHERS);
  expect(problems).toMatchObject([{ code, message: expect.stringMatching(message) }]);
});

test('the "Points to" sentence is parsed leniently, but removed only if it would be regenerated exactly', () => {
  expect(parseLinkTargets("Points to `a.b.c` or `a.b.d` or `a.b.e`. Really.")).toHaveLength(3);
  expect(parseLinkTargets("Points to `main`.")).toEqual([]);
  expect(stripLinkTargets(appendLinkTargets("Which.", ["a.b.c"]))).toBe("Which.");
  expect(stripLinkTargets("Which.\nPoints to `a.b.c`.")).toBeUndefined();
});

test("import restores @pointsTo, and lint reports a target that does not exist", async () => {
  const link = (description) => ({ type: "string", format: "at-uri", description });
  const app = project({
    "lexicons/com/example/book.json": lexicon("com.example.book", { main: record(), link: link() }),
    "lexicons/com/example/vote.json": lexicon("com.example.vote", {
      main: record({
        a: { type: "ref", ref: "com.example.book#link", description: `Which. ${BOOK}` },
        b: link("Points to `com.example.boook` or `org.other.thing`."),
      }),
    }),
  });
  await app.cli("import", "lexicons", "--out", "drafts");
  expect(app.read("drafts/com/example/vote.tsp")).toMatch(
    /\/\*\* Which\. \*\/\s+@pointsTo\(book\.Main\)[^]*@pointsTo\("com.example.boook", "org.other.thing"\)/,
  );
  const { stdout, stderr } = await app.cli("lint");
  expect((stdout + stderr).match(/.*names-nothing.*/g)).toEqual([
    expect.stringMatching(/com\.example\.boook.*com\.example\.book\b/),
  ]);
});
