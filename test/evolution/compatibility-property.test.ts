import { Lexicons } from "@atproto/lexicon";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compareVersions as compare } from "../../src/checks/evolution/compare-versions.js";

const compareVersions = (...args) => compare(...args).changes;

const ID = "com.example.t";
const NAMES = ["a", "b", "c"];
const TEXTS = ["", "a", "bb", "cccc", "éé", "did:web:example.com"];
const NUMBERS = [-1, 0, 1, 2, 5];

/** Draws from a list of numbers, so that changing one number changes one thing in a document. */
function drawing(numbers) {
  let next = 0;
  const pick = (...options) => options[numbers[next++ % numbers.length] % options.length];
  const maybe = (...options) => pick(...options.flatMap(() => [undefined, undefined]), ...options);
  return { pick, maybe, some: (items) => items.filter(() => pick(true, false)) };
}

function documentFrom(numbers) {
  const { pick, maybe, some } = drawing(numbers);
  // Every option is drawn and then one is kept, so later draws do not shift.
  const leaf = () =>
    pick(
      {
        type: "string",
        minLength: maybe(0, 1),
        maxLength: maybe(2, 4),
        maxGraphemes: maybe(2),
        format: pick(undefined, undefined, undefined, "did"),
      },
      {
        type: "string",
        enum: maybe(["a", "bb"], ["bb", "a"], ["a"]),
        const: maybe("a"),
        knownValues: maybe(["a"]),
      },
      {
        type: "integer",
        minimum: maybe(0, 1),
        maximum: maybe(2, 5),
        enum: maybe([1, 2], [2]),
        default: maybe(2),
      },
      { type: "boolean", const: maybe(true, false) },
      { type: "ref", ref: pick("#o1", "#o2", `${ID}#o1`, "#s") },
      {
        type: "union",
        refs: [pick("#o1", `${ID}#o1`, "#o2"), ...some(["#o2"])],
        closed: maybe(true, false),
      },
    );
  const field = () => {
    const item = leaf();
    return pick(item, item, {
      type: "array",
      items: item,
      minLength: maybe(0, 1),
      maxLength: maybe(1, 2),
    });
  };
  const object = (oftenRequired) => {
    const fields = NAMES.map((name) => [
      name,
      field(),
      pick(true, true, false),
      pick(oftenRequired, false),
      maybe(true),
    ]);
    const present = fields.filter(([, , isPresent]) => isPresent);
    return {
      type: "object",
      properties: Object.fromEntries(present.map(([name, schema]) => [name, schema])),
      required: present.filter(([, , , isRequired]) => isRequired).map(([name]) => name),
      nullable: present.filter(([, , , , isNullable]) => isNullable).map(([name]) => name),
    };
  };
  const [main, o1, other] = [object(true), object(false), object(false)];
  const defs = {
    main: { type: "record", key: "tid", record: main },
    o1,
    o2: pick(o1, other),
    s: { type: "string", maxLength: maybe(2, 4) },
  };
  return JSON.parse(JSON.stringify({ lexicon: 1, id: ID, defs }));
}

/** A value of roughly the right shape, using only the fields that this version defines. */
function valueFor(document, schema, draw, depth = 0) {
  const { pick } = draw;
  const inner = (child) => valueFor(document, child, draw, depth + 1);
  const defOf = (ref) => document.defs[ref.split("#")[1]];
  switch (schema.type) {
    case "string":
      return pick(...TEXTS);
    case "integer":
      return pick(...NUMBERS);
    case "boolean":
      return pick(true, false);
    case "array":
      return Array.from({ length: pick(0, 1, 2, 3) }, () => inner(schema.items));
    case "ref":
      return inner(defOf(schema.ref));
    case "union": {
      const ref = pick(...schema.refs);
      return pick(
        { ...inner(defOf(ref)), $type: `${ID}#${ref.split("#")[1]}` },
        { $type: "org.other.thing" },
      );
    }
    default: {
      const names = Object.keys(schema.properties).filter(
        (name) => depth < 4 && pick(true, schema.required.includes(name)),
      );
      return Object.fromEntries(
        names.map((name) => [name, pick(1, 1, 1, 0) ? inner(schema.properties[name]) : null]),
      );
    }
  }
}

function validatorOf(document) {
  const lexicons = new Lexicons([structuredClone(document)]);
  return (record) => lexicons.validate(ID, structuredClone(record)).success;
}

test("with no break and no notice, a record valid under one version is valid under the other", () => {
  const numbers = (length) => fc.array(fc.nat(719), { minLength: length, maxLength: length });
  const edits = fc.array(fc.tuple(fc.nat(229), fc.nat(719)), { minLength: 1, maxLength: 6 });
  const seen = { quietChanges: 0, records: 0, caught: 0 };

  fc.assert(
    fc.property(numbers(230), edits, numbers(499), (original, changes, data) => {
      const edited = Object.assign([...original], Object.fromEntries(changes));
      const versions = [documentFrom(original), documentFrom(edited)];
      if (JSON.stringify(versions[0]) === JSON.stringify(versions[1])) return;
      if (compareVersions([versions[0]], [versions[1]]).length > 0) return void seen.caught++;

      seen.quietChanges++;
      const draw = drawing(data);
      for (const [from, to] of [versions, versions.toReversed()]) {
        const [isValid, isStillValid] = [validatorOf(from), validatorOf(to)];
        for (let count = 0; count < 60; count++) {
          const record = { ...valueFor(from, from.defs.main.record, draw), $type: ID };
          if (!isValid(record)) continue;
          seen.records++;
          expect(isStillValid(record), JSON.stringify({ record, from, to })).toBe(true);
        }
      }
    }),
    { seed: 1, numRuns: 3000, endOnFailure: true },
  );
  // The property would hold vacuously if the generator never got this far.
  expect(seen.quietChanges).toBeGreaterThan(100);
  expect(seen.records).toBeGreaterThan(2000);
  expect(seen.caught).toBeGreaterThan(100);
});
