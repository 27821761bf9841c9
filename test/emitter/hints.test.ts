import { expect, test } from "vitest";
import { build, main, ns } from "../support/build.js";

const other = ns("model Main {}", "com.example.other");

// prettier-ignore
test.each([
  [main("x?: dateTime;"), "datetime"],
  [main("x?: aturi[];"), "atUri"],
  [main("x?: at_identifier;"), "atIdentifier"],
  [main("x?: number;"), /integer.*fraction/],
  [main("x?: Int | null;"), "integer"],
  [main("x?: bool;"), "boolean"],
  [main("x?: blob;"), "Blob"],
  [main("x?: Viwe;", "model View {}"), "View"],
  // The question mark distinguishes a suggestion from a list of the namespace's members.
  [main("x?: other.Mian;") + other, "Main?"],
  [ns('@record("tid") model Main {}'), /@rec\b/],
  [main("@maxGrapheme(3) x?: string;"), "@maxGraphemes"],
  [main("@nullable x?: string;"), "T | null"],
  [main("@maxLength(3) x?: string[];"), "@maxItems"],
  [ns("@minLength(3) model Main is string[];"), "@minItems"],
  [main("@maxLength(3) x?: bytes;"), "@maxBytes"],
  [main("@maxValue(3) x?: uri;"), "@maxLength"],
  [main("@maxLength(3) x?: Blob;"), "Blob<"],
  [main('x?: Blob<"image/png">;'), "Blob<#["],
  [ns("model Main {}", "pub.leaflet.doc"), "`pub`.leaflet.doc"],
  [ns("model Main {}", "com.my-app.doc"), "com.`my-app`.doc"],
  [ns("model Main {}", "com.2048.op"), "com.`2048`.`op`"],
  [main("created-at?: datetime;"), "`created-at`"],
  [main("model?: string;"), "`model`"],
  [main("x?: com.atproto.repo.strongRef.Main;"), "tsp-lexicon pull com.atproto.repo.strongRef"],
  [ns("model Main { x?: app.bsky.actor.defs.View }", "com.example.app.t"), "tsp-lexicon pull app.bsky.actor.defs"],
  [main("x?: atproto.repo.strongRef.Main;") + "@external namespace com.atproto.label.defs { model A {} }", "tsp-lexicon pull com.atproto.repo.strongRef"],
])("%s gets the hint %s", async (source, hint) => {
  const hasHint = ({ message }) => (hint instanceof RegExp ? hint.test(message) : message.includes(hint));
  const hinted = (await build(source)).problems.filter(hasHint);
  expect(hinted).toHaveLength(1);
});

test.each([main("x?: Zebra;"), main("x?: other.Zebra;") + other, main("x?: string y?: string")])(
  "%s gets no suggestion",
  async (source) => {
    const { problems } = await build(source);
    expect(problems).toHaveLength(1);
    // A suggestion is a quick fix, a question, a pull command or code in backticks.
    expect(problems[0].codefixes ?? []).toEqual([]);
    expect(problems[0].message).not.toMatch(/\?|pull|`/);
  },
);
