import { build } from "@atproto/lex-builder";
import { jsonToLex, Lexicons, parseLexiconDoc } from "@atproto/lexicon";
import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { RULE_SETS } from "../../src/checks/style/rule-sets.js";
import { expectSdksToAccept, ROOT } from "../support/build.js";
import { cleanSets, samplesOf } from "../support/clean-documents.js";
import { project } from "../support/project.js";
import { officialSdk, rejectionBy, schemaWithin } from "../support/sdk.js";
import { checkAndEmit } from "../support/typescript.js";

// Node's own loader, since the order in which modules load is part of what is tested.
const load = createRequire(import.meta.url);

function projectWith(sets) {
  const app = project({ "package.json": { type: "module" } });
  for (const name of ["@atproto", "@types", "multiformats"])
    app.link(`node_modules/${name}`, `${ROOT}/node_modules/${name}`);
  for (const [index, documents] of sets.entries()) {
    app.write(Object.fromEntries(documents.map((each) => [`${index}/json/${each.id}.json`, each])));
  }
  const generated = () =>
    sets.flatMap((_, index) =>
      app.list(`${index}/ts`).map((name) => app.path(`${index}/ts/${name}`)),
    );
  return { app, generated };
}

/** Runs an SDK's validator on valid samples of every def and method part, and lists its errors. */
async function validationErrors(sets, validatorFor) {
  const found = [];
  let checked = 0;
  for (const [index, documents] of sets.entries()) {
    for (const { values, ...subject } of samplesOf(documents)) {
      try {
        const validate = await validatorFor(documents, subject, index);
        for (const value of validate ? values : []) {
          checked++;
          const rejection = validate(value);
          if (rejection) throw new Error(`${rejection} for ${JSON.stringify(value)}`);
        }
      } catch (error) {
        found.push(`${index} ${subject.ref} ${subject.part ?? ""}: ${error.message.slice(0, 300)}`);
      }
    }
  }
  expect(checked).toBeGreaterThan(200);
  return found;
}

describe("lexicons that get no warning", () => {
  const sets = cleanSets(60);

  test("both official parsers load them, and lex-document accepts valid data", async () => {
    sets.flat().forEach(expectSdksToAccept);
    expect(
      await validationErrors(sets, (documents, subject) => officialSdk(documents)(subject)),
    ).toEqual([]);
  });

  test("lex build gives code that type-checks, loads and accepts valid data", async () => {
    const { app, generated } = projectWith(sets);
    for (const index of sets.keys()) {
      await build({
        lexicons: app.path(`${index}/json`),
        out: app.path(`${index}/ts`),
        pretty: false,
      });
    }
    expect(checkAndEmit(generated())).toEqual([]);
    const validatorFor = (_, { ref, part }, index) => {
      const [nsid, name = "main"] = ref.split("#");
      const exported = load(app.path(`${index}/ts/${nsid.replaceAll(".", "/")}.js`))[name];
      const schema = schemaWithin(exported, part);
      return (value) => rejectionBy(schema, value);
    };
    expect(await validationErrors(sets, validatorFor)).toEqual([]);
  });
});

describe("lexicons that also pass the portable rule set", () => {
  const sets = cleanSets(70, RULE_SETS.portable);

  test("@atproto/lexicon accepts valid data", async () => {
    const methods = {
      params: "assertValidXrpcParams",
      input: "assertValidXrpcInput",
      output: "assertValidXrpcOutput",
      message: "assertValidXrpcMessage",
    };
    const validatorFor = (documents, { ref, part }) => {
      const lexicons = new Lexicons(structuredClone(documents));
      if (part) return (value) => void lexicons[methods[part]](ref, jsonToLex(value));
      // @atproto/lexicon can validate only object and record defs directly.
      if (!/object|record/.test(lexicons.getDef(ref).type)) return undefined;
      return (value) => lexicons.validate(ref, jsonToLex(value)).error?.message;
    };
    expect(await validationErrors(sets, validatorFor)).toEqual([]);
  });

  test("@atproto/lex-cli gives code that type-checks", async () => {
    const { genClientApi } = load(`${ROOT}/node_modules/@atproto/lex-cli/dist/codegen/client.js`);
    const some = sets.slice(0, Number(process.env.RUNS ?? 15));
    const { app, generated } = projectWith(some);
    const crashes = [];
    for (const [index, documents] of some.entries()) {
      const { files = [] } = await genClientApi(documents.map(parseLexiconDoc)).catch((error) =>
        crashes.push(`${index}: ${error.message.slice(0, 200)}`),
      );
      app.write(
        Object.fromEntries(files.map(({ path, content }) => [`${index}/ts/${path}`, content])),
      );
    }
    // Its index always calls the protocol's own record methods, which these sets do not vendor.
    const errors = checkAndEmit(generated(), { noEmit: true }).filter(
      (each) => !each.includes("ComAtprotoRepo"),
    );
    expect([...crashes, ...errors]).toEqual([]);
  });
});
