import fc from "fast-check";

const pick = fc.constantFrom;
const maybe = (arbitrary, weight = 3) =>
  fc.oneof({ weight, arbitrary: fc.constant(undefined) }, arbitrary);
const entries = (key, value, limits) =>
  fc
    .uniqueArray(fc.tuple(key, value), { selector: ([name]) => name, ...limits })
    .map(Object.fromEntries);
const typed = (type, keys = {}) =>
  fc.record({
    type: fc.constant(type),
    description: maybe(text),
    ...keys,
    "x-odd": maybe(json, 25),
  });

// prettier-ignore
const text = fc.array(pick(
  "word", " ", "  ", "\n", "\n\n", "\r\n", "\t", "*/", "/*", "/**", "*", "//", "${x}", "$", "{", '"', '"""', "'", "\\",
  "\\@", "\\n", "`", "`code @x`", "```", "@", "@pat.example.com", "@returns ", "@param a ", "- ", "é", "e\u0301", "😀",
  "\u00a0", "\u2028", "\u200e", "\u0085", "\ufeff", "\u0000", "<<<<<<< ", "#suppress", "deprecated",
), { maxLength: 5 }).map((parts) => parts.join(""));

// prettier-ignore
const name = pick(
  "a", "b", "fooBar", "FooBar", "foo-bar", "foo_bar", "2x", "model", "op", "import", "pub", "unknown", "string", "null",
  "blob", "record", "array", "global", "typeSpec", "did", "Main", "main2", "gone", "aItem", "__proto__", "constructor",
  "$type", "properties", "a b", "a`b", 'a"b', "a\\b", "a\nb", "a.b", "a#b", "é", "e\u0301", "😀", "internal", "1",
);
// prettier-ignore
const segment = pick(
  "com", "example", "app", "pub", "op", "import", "global", "string", "did", "handle", "null", "main", "Main", "Blob",
  "TypeSpec", "defs", "bytes", "A", "Gone", "unknown",
);
const nsid = fc
  .tuple(
    pick("com", "com", "com", "app", "pub", "global", "did", "string"),
    pick("example", "example", "my-app", "2048", "app"),
    fc.array(segment, { minLength: 1, maxLength: 2 }),
  )
  .map(([first, second, rest]) => [first, second, ...rest].join("."));

const json = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    pick(null, true, 0, -1.5, 1e21, 1e-7),
    text,
    fc.array(tie("value"), { maxLength: 2 }),
    entries(pick("a", "model", "a-b", "", "__proto__", "1"), tie("value"), { maxLength: 2 }),
  ),
})).value;

const size = maybe(pick(0, 1, 3, 20, 5_000_000_000));
const whole = pick(-9007199254740991, -1, 0, 1, 7, 100);

function defsOf(ids) {
  const target = fc.tuple(
    fc.oneof({ weight: 4, arbitrary: pick("", ...ids) }, nsid),
    fc.oneof(name, pick("main", "a", "b")),
  );
  const ref = fc.oneof(
    { weight: 12, arbitrary: target.map(([id, def]) => `${id}#${def}`) },
    { weight: 4, arbitrary: pick(...ids) },
    pick("lex:com.example.x#a", "nonsense", "#", "com.example#a", "#/defs/a"),
  );
  const word = fc.oneof(text, ref, pick("en", "did:web:example.com"));
  const list = (item) => maybe(fc.array(item, { maxLength: 3 }));

  const values = [
    typed("boolean", { default: maybe(fc.boolean()), const: maybe(fc.boolean(), 6) }),
    typed("integer", {
      minimum: maybe(whole),
      maximum: maybe(whole),
      enum: list(whole),
      default: maybe(whole),
      const: maybe(whole, 6),
    }),
    typed("string", {
      format: maybe(pick("did", "handle", "language", "at-uri", "datetime", "space-ref")),
      ...{ minLength: size, maxLength: size, minGraphemes: size, maxGraphemes: size },
      ...{ knownValues: list(word), enum: list(word), default: maybe(word), const: maybe(word, 6) },
    }),
  ];
  const leaves = [
    ...values,
    typed("bytes", { minLength: size, maxLength: size }),
    typed("cid-link"),
    typed("blob", { accept: list(pick("image/*", "*/*", "text/plain", "*")), maxSize: size }),
  ];
  const refSchema = typed("ref", { ref, default: maybe(text, 20) });
  const union = typed("union", {
    refs: fc.array(ref, { maxLength: 3 }),
    closed: maybe(fc.boolean(), 1),
  });
  const arrayOf = (items) => typed("array", { items, minLength: size, maxLength: size });
  const holding = (type, field) =>
    entries(fc.oneof({ weight: 30, arbitrary: name }, pick("")), field, { maxLength: 4 }).chain(
      (properties) => {
        const names = maybe(fc.shuffledSubarray(Object.keys(properties)), 1);
        const nullable = type === "object" ? { nullable: names } : {};
        return typed(type, { required: names, ...nullable, properties: fc.constant(properties) });
      },
    );
  const fieldAt = (depth) =>
    fc.oneof(
      ...leaves,
      refSchema,
      refSchema,
      union,
      typed("unknown"),
      ...(depth
        ? [
            arrayOf(fieldAt(depth - 1)),
            arrayOf(fieldAt(depth - 1)),
            holding("object", fieldAt(depth - 1)),
          ]
        : []),
    );
  const object = holding("object", fieldAt(2));

  const parameters = maybe(holding("params", fc.oneof(...values, arrayOf(fc.oneof(...values)))), 1);
  const body = maybe(
    fc.record({
      description: maybe(text, 1),
      encoding: pick("application/json", "application/json", "*/*", "text/csv", "json"),
      schema: fc.option(fc.oneof(object, refSchema, union), { nil: undefined }),
      "x-odd": maybe(json, 10),
    }),
    1,
  );
  const errorName = fc.oneof(name, pick("Gone", "Blob", "A", "Not Found"));
  const errors = list(
    fc.record({ name: errorName, description: maybe(text, 1), code: maybe(json, 10) }),
  );
  const targets = fc.array(fc.oneof(pick(...ids), pick("*", "nonsense"), nsid), { maxLength: 2 });
  const permission = fc
    .oneof(
      typed("permission", {
        resource: pick("repo"),
        collection: targets,
        action: list(pick("create", "delete", "read")),
      }),
      typed("permission", {
        resource: pick("rpc"),
        lxm: targets,
        aud: maybe(pick("*", 1)),
        inheritAud: maybe(fc.boolean()),
      }),
      typed("permission", { resource: pick("blob", "space"), accept: list(text) }),
    )
    .map((entry) => ({ ...entry, "x-odd": undefined }));
  const translations = maybe(entries(pick("fr", "pt-BR", "not a tag"), text, { maxLength: 2 }));

  const def = fc.oneof(
    ...leaves,
    object,
    object,
    typed("token"),
    typed("token"),
    arrayOf(fieldAt(1)),
  );
  const main = fc.oneof(
    def,
    typed("record", { key: pick("tid", "literal:self", "self"), record: object }),
    typed("query", { parameters, output: body, errors }),
    typed("procedure", { parameters, input: body, output: body, errors }),
    typed("subscription", {
      parameters,
      message: fc.record({ description: maybe(text, 1), schema: union }),
      errors,
    }),
    typed("space", { key: pick("any"), required: maybe(json), properties: maybe(json) }),
    typed("permission-set", {
      title: maybe(text),
      "title:lang": translations,
      detail: maybe(text),
      permissions: fc.array(permission, { maxLength: 3 }),
    }),
  );
  return fc
    .tuple(fc.option(main, { nil: undefined }), entries(name, def, { maxLength: 4 }))
    .filter(([first, rest]) => first || Object.keys(rest).length)
    .map(([first, rest]) => ({ main: first, ...rest }));
}

/** Structurally valid lexicons that refer to each other, with edge-case names, text and mistakes. */
export const awkwardDocuments = fc
  .uniqueArray(nsid, { minLength: 1, maxLength: 5, selector: (id) => id.toLowerCase() })
  .chain((ids) => {
    const defs = defsOf(ids);
    const document = (id) =>
      fc.record({
        lexicon: pick(1),
        id: pick(id),
        revision: maybe(whole),
        description: maybe(text),
        needsCbor: maybe(json, 10),
        defs,
      });
    return fc.tuple(...ids.map(document));
  })
  .map((documents) => JSON.parse(JSON.stringify(documents)));
