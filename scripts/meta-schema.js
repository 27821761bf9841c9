// Compiles the meta-schema. ajv runs here, so that users neither install it nor wait for it.
import Ajv, { _ } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

export const SCHEMA = "src/lexicon/lexicon.schema.json";
const GENERATED = "src/lexicon/generated";

/** The schema dispatches on `type` with one `if` per type. Each failing `if` allocates an error object, which a switch avoids. */
function withSwitches(_key, node) {
  const typeOf = (branch) => branch.if?.properties?.type?.const;
  if (!node?.allOf?.every?.(typeOf)) return node;
  const { allOf, ...rest } = node;
  return { ...rest, byType: Object.fromEntries(allOf.map((each) => [typeOf(each), each.then])) };
}

const byType = {
  keyword: "byType",
  type: "object",
  code(context) {
    const { gen, schema, data } = context;
    const isValid = gen.name("valid");
    gen.if(false);
    for (const type of Object.keys(schema)) {
      gen.elseIf(_`${data}.type === ${type}`);
      context.subschema({ keyword: "byType", schemaProp: type }, isValid);
    }
    gen.endIf();
  },
};

export function compileMetaSchema() {
  const ajv = new Ajv({
    allErrors: true,
    allowUnionTypes: true,
    inlineRefs: false,
    // Counting code points would need ajv at run time, and NSIDs are ASCII.
    unicode: false,
    logger: false,
    keywords: [byType],
    code: { source: true, esm: true },
  });
  const schema = JSON.parse(readFileSync(SCHEMA, "utf8"), withSwitches);
  mkdirSync(GENERATED, { recursive: true });
  writeFileSync(`${GENERATED}/validate.js`, standalone(ajv, ajv.compile(schema)));
  writeFileSync(
    `${GENERATED}/validate.d.ts`,
    'export declare const validate: import("ajv").ValidateFunction;\n',
  );
}
