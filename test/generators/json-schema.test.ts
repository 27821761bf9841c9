import Ajv from "ajv/dist/2020.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { valueAtPath } from "../../src/common/json.js";
import { STRING_FORMATS } from "../../src/lexicon/string-formats.js";
import { generated, trialSets } from "../support/generated.js";
import { casesOf, describeCase, FORMAT_EDGES } from "../support/mutations.js";
import { lexicon, object } from "../support/project.js";
import { officialSdk } from "../support/sdk.js";

/** ajv with its defaults: strict, with no added formats or keywords. Anything that it logs fails the test. */
async function ajvWith(documents) {
  const complain = (message) => expect.fail(message);
  const ajv = new Ajv({
    logger: { log: complain, warn: complain, error: complain },
    inlineRefs: false,
  });
  for (const text of (await generated("json-schema", documents)).values())
    ajv.addSchema(JSON.parse(text));
  return ajv;
}

/** The documented gaps: grapheme limits, minimum byte lengths, and maximum byte lengths of non-ASCII text. */
function isBeyondJsonSchema({ reason, value, path }) {
  const text = valueAtPath(value, path);
  // Unless it is given `ownProperties`, ajv finds a required `constructor` on every object.
  if (typeof text !== "string") return path.at(-1) === "constructor";
  return (
    /grapheme/.test(reason) ||
    /string too small/.test(reason) ||
    (/string too big/.test(reason) && /[^ -~]/.test(text))
  );
}

test.each(trialSets())("ajv validates data for %s as the SDK does", async (_, set) => {
  const ajv = await ajvWith(set.documents);
  const roots = set.documents.map(({ id }) => ajv.getSchema(`${id}.json`));
  expect(roots).not.toContain(undefined);

  const wrong = (await casesOf(set, ({ ref }) => /^[\w.-]+(#[a-z0-9]+)?$/.test(ref))).filter(
    (each) => {
      const [nsid, name] = each.ref.split("#");
      const pointer = each.part ? `#/$defs/main.${each.part}` : name ? `#/$defs/${name}` : "";
      const isAccepted = ajv.getSchema(`${nsid}.json${pointer}`)(each.value);
      return isAccepted !== each.isValid && !(isAccepted && isBeyondJsonSchema(each));
    },
  );
  expect(wrong.slice(0, 10).map(describeCase)).toEqual([]);
});

test.each(STRING_FORMATS)(
  "the pattern for %s accepts everything that the SDK accepts",
  async (format) => {
    const documents = [
      lexicon("com.example.one", { main: object({ value: { type: "string", format } }) }),
    ];
    const accepts = (await ajvWith(documents)).getSchema("com.example.one.json");
    const rejects = await officialSdk(documents)({ ref: "com.example.one" });
    const edit = fc.tuple(fc.nat(70), fc.nat(2), fc.constantFrom("", ..."aZ019:/.-_+%#?~ é"));
    const texts = fc
      .tuple(fc.constantFrom(...FORMAT_EDGES[format]), fc.array(edit, { maxLength: 2 }))
      .map(([text, edits]) =>
        edits.reduce(
          (now, [at, cut, put]) =>
            now.slice(0, at % (now.length + 1)) + put + now.slice((at % (now.length + 1)) + cut),
          text,
        ),
      );
    const rejected = fc
      .sample(texts, { seed: 1, numRuns: 5000 })
      .filter((value) => !rejects({ value }) && !accepts({ value }));
    expect(rejected.slice(0, 10)).toEqual([]);
  },
);
