import { expect, test } from "vitest";
import { build, main, ns } from "../support/build.js";

const other = ns("model Main {}", "com.example.other");

// prettier-ignore
test.each([
  [main("x?: dateTime;"), "Did you mean datetime?"],
  [main("x?: aturi[];"), "Did you mean atUri?"],
  [main("x?: at_identifier;"), "Did you mean atIdentifier?"],
  [main("x?: number;"), "Did you mean integer? Lexicon has no fractions"],
  [main("x?: Int | null;"), "Did you mean integer?"],
  [main("x?: bool;"), "Did you mean boolean?"],
  [main("x?: blob;"), "Did you mean Blob?"],
  [main("x?: Viwe;", "model View {}"), "Did you mean View?"],
  [main("x?: other.Mian;") + other, "Did you mean Main?"],
  [ns('@record("tid") model Main {}'), "Did you mean @rec?"],
  [main("@maxGrapheme(3) x?: string;"), "Did you mean @maxGraphemes?"],
  [main("@nullable x?: string;"), "T | null"],
  [main("@maxLength(3) x?: string[];"), "write @maxItems"],
  [ns("@minLength(3) model Main is string[];"), "write @minItems"],
  [main("@maxLength(3) x?: bytes;"), "write @maxBytes"],
  [main("@maxValue(3) x?: uri;"), "write @maxLength"],
  [main("@maxLength(3) x?: Blob;"), "Blob<"],
  [main('x?: Blob<"image/png">;'), "Blob<#["],
  [ns("model Main {}", "pub.leaflet.doc"), "`pub`.leaflet.doc"],
  [ns("model Main {}", "com.my-app.doc"), "com.`my-app`.doc"],
  [ns("model Main {}", "com.2048.op"), "com.`2048`.`op`"],
  [main("created-at?: datetime;"), "`created-at`"],
  [main("model?: string;"), "`model`"],
  [main("x?: com.atproto.repo.strongRef.Main;"), "tsp-lexicon pull com.atproto.repo.strongRef"],
  [ns("model Main { x?: app.bsky.actor.defs.View }", "com.example.app.t"), "The lexicon app.bsky.actor.defs is not"],
  [main("x?: atproto.repo.strongRef.Main;") + "@external namespace com.atproto.label.defs { model A {} }", "The lexicon com.atproto.repo.strongRef is not"],
])("%s gets the hint %s", async (source, hint) => {
  const hinted = (await build(source)).problems.filter(({ message }) => message.includes(hint));
  expect(hinted).toHaveLength(1);
});

test.each([main("x?: Zebra;"), main("x?: other.Zebra;") + other, main("x?: string y?: string")])(
  "%s gets no guess",
  async (source) => {
    const { problems } = await build(source);
    expect(problems.map(({ message }) => /Did you mean|Fetch|backticks/.test(message))).toEqual([
      false,
    ]);
  },
);
