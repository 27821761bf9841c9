// Small sources with the diagnostics and JSON that each must give. test/emitter compiles them in the
// checkout, and test/package compiles LANGUAGE_CASES with the oldest and newest supported compiler.
import { expect } from "vitest";
import { main, ns } from "./build.js";
import { object } from "./project.js";

const DEFS = ["com.example.t", "defs"];
const MAIN = [...DEFS, "main"];
const FIELDS = [...MAIN, "properties"];
const X = [...FIELDS, "x"];

const string = (more = {}) => ({ type: "string", ...more });
const ref = (target) => ({ type: "ref", ref: target });
const union = (...refs) => ({ type: "union", refs });
const json = (schema) => ({ encoding: "application/json", schema });
const params = (properties, more = {}) => ({ type: "params", ...more, properties });
const doc = (...lines) => `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */`;
const TOKENS = "@token model Open {} @token model Done {}";

/** No diagnostic, and `value` at `path` in the documents, which are keyed by NSID. */
const emits = (name, source, path, value) => ({ name, source, codes: [], path, value });
/** These warnings, and the JSON is still written. */
const warns = (name, source, codes, path, value) => ({ name, source, codes, path, value });
/** These diagnostics include an error, so nothing is written. */
const rejects = (name, source, codes) => ({ name, source, codes, isRejected: true });

// prettier-ignore
export const LANGUAGE_CASES = [
  emits("a record keeps its key, description, required fields and nullable fields",
    ns('/** A task. */ @rec("tid") model Main { @required due: datetime; owner?: did | null }'),
    MAIN, { type: "record", key: "tid", description: "A task.", record: object(
      { due: string({ format: "datetime" }), owner: string({ format: "did" }) }, { required: ["due"], nullable: ["owner"] }) }),
  emits("each kind of field keeps its limits and format",
    main(`@minLength(2) @maxGraphemes(8) a?: string; @maxBytes(4) b?: bytes; c?: cidLink; @maxItems(2) d?: url[];
      e?: Blob<#["video/*"], 50>; f?: "v1"; @format("tid") g?: string; h?: Level; @maxLength(3) i?: Code; j?: utcDateTime`,
      "@closed @inline union Level { 1, 2 } @maxLength(6) scalar Code extends string;"),
    FIELDS, {
      a: string({ minLength: 2, maxGraphemes: 8 }), b: { type: "bytes", maxLength: 4 }, c: { type: "cid-link" },
      d: { type: "array", items: string({ format: "uri" }), maxLength: 2 }, e: { type: "blob", accept: ["video/*"], maxSize: 50 },
      f: string({ const: "v1" }), g: string({ format: "tid" }), h: { type: "integer", enum: [1, 2] },
      i: string({ maxLength: 3 }), j: string({ format: "datetime" }) }),
  emits("a union of models is open unless it is @closed, and nested unions are flattened",
    main("a?: A | B; b?: unknown | never; c?: Closed; d?: Inner | B",
      "model A {} model B {} @closed @inline union Closed { A, B } @inline union Inner { A, unknown }"),
    FIELDS, { a: union("#a", "#b"), b: union(), c: { ...union("#a", "#b"), closed: true }, d: union("#a", "#b") }),
  emits("a model inherits the fields of its base, and an @ in a comment is kept",
    ns("@inline model Base { @required a: did } model Main extends Base { /** Ask @sam.test. */ b?: boolean }"),
    DEFS, { main: object({ a: string({ format: "did" }), b: { type: "boolean", description: "Ask @sam.test." } }, { required: ["a"] }) }),
  emits("a query keeps its parameters, their defaults, its output and its errors",
    ns("@query @errors(Busy) op main(@required id: tid, limit?: integer = 20): {}; /** Try later. */ model Busy {}"),
    DEFS, { main: { type: "query", output: json(object()), errors: [{ name: "Busy", description: "Try later." }],
      parameters: params({ id: string({ format: "tid" }), limit: { type: "integer", default: 20 } }, { required: ["id"] }) } }),
  emits("a procedure keeps its input, parameters and output",
    ns("@procedure op main(input: {}, parameters: { force?: boolean }): Result; model Result {}"),
    MAIN, { type: "procedure", input: json(object()), parameters: params({ force: { type: "boolean" } }), output: json(ref("#result")) }),
  emits("a subscription's return type is its message",
    ns("@subscription op main(): Tick | unknown; model Tick {}"),
    MAIN, { type: "subscription", message: { schema: union("#tick") } }),
  emits("an integer keeps a minimum and a default of 0",
    main("@minValue(0) @maxValue(5) x?: integer = 0"), X, { type: "integer", minimum: 0, maximum: 5, default: 0 }),
  emits("false can be a constant",
    main("@readOnly x?: boolean = false"), X, { type: "boolean", const: false }),
  emits("a ref to another lexicon has its full NSID, and no fragment for a main",
    main("a?: com.example.shelf.Main; b?: com.example.shelf.TopRow; c?: org.other.defs.Tag")
      + ns("model Main {} model TopRow {}", "com.example.shelf") + `@external ${ns("model Tag {}", "org.other.defs")}`,
    FIELDS, { a: ref("com.example.shelf"), b: ref("com.example.shelf#topRow"), c: ref("org.other.defs#tag") }),
  emits("a named union of known values is a def that has its limits",
    main("x?: Size", '@maxLength(8) union Size { "small", string }'),
    DEFS, { main: object({ x: ref("#size") }), size: string({ knownValues: ["small"], maxLength: 8 }) }),
  emits("a query that returns never can still have an output encoding",
    ns('@query @encoding("text/csv") op main(): never;'), MAIN, { type: "query", output: { encoding: "text/csv" } }),
  emits("a void input with an encoding has no schema",
    ns('@procedure op main(@encoding("*/*") input: void): void;'), MAIN, { type: "procedure", input: { encoding: "*/*" } }),
  emits("a bytes input with an encoding has no schema",
    ns('@procedure op main(@encoding("audio/ogg") input: bytes): void;'), [...MAIN, "input"], { encoding: "audio/ogg" }),
  emits("backticks allow keywords, hyphens and digits in an NSID",
    ns("model Main {}", "`pub`.`to-do`.`365`.`record`"), ["pub.to-do.365.record", "defs"], { main: object() }),
  emits("an open union of models can be nullable",
    main("x?: A | B | unknown | null", "model A {} model B {}"), MAIN, object({ x: union("#a", "#b") }, { nullable: ["x"] })),
  emits("known values can be nullable",
    main('x?: "small" | string | null'), MAIN, object({ x: string({ knownValues: ["small"] }) }, { nullable: ["x"] })),
  emits("a field with known values keeps its limit",
    main('@maxLength(8) x?: "small" | string'), X, string({ knownValues: ["small"], maxLength: 8 })),
  emits("a field with known values keeps its format",
    main('x?: "fr" | language'), X, string({ knownValues: ["fr"], format: "language" })),
  emits("a template's instance is a def, and the template is not",
    ns("model List<T> { items?: T[] } model Main is List<Row>; model Row {}"),
    DEFS, { main: object({ items: { type: "array", items: ref("#row") } }), row: object() }),
  emits("an inline model that is a Blob is written in place",
    main("x?: Icon", '@inline model Icon is Blob<#["image/png"], 64>;'),
    DEFS, { main: object({ x: { type: "blob", accept: ["image/png"], maxSize: 64 } }) }),
  emits("the user's own model called Blob is an ordinary def",
    main("x?: Blob", "model Blob {}"), X, ref("#blob")),

  warns("a record key without literal: is written as given",
    ns('@rec("self") model Main {}'), ["record-key"], [...MAIN, "key"], "self"),
  warns("an inline model in an array is written in place",
    main("x?: Row[]", "@inline model Row {}"), ["nested-type"], DEFS, { main: object({ x: { type: "array", items: object() } }) }),
  warns("an anonymous model in a field is written in place",
    main("x?: {}"), ["nested-type"], X, object()),
  warns("tokens in a union of models are written as refs",
    main("x?: Open | Done | unknown", TOKENS), ["ref-target", "ref-target"], X, union("#open", "#done")),
  warns("a field whose type is a token is written as a ref",
    main("x?: Open", TOKENS), ["ref-target"], X, ref("#open")),
  warns("a lexicon with a two-segment id is written",
    ns("model Main {}", "com.example"), ["short-nsid"], ["com.example", "defs"], { main: object() }),
  warns("@pattern is left out",
    main('@pattern("^[a-z]+$") x?: string'), ["no-effect"], X, string()),
  warns("a default on a ref is left out",
    main('x?: Size = "small"', 'union Size { "small", string }'), ["no-effect"], X, ref("#size")),
  warns("@maxBytes on a string is left out",
    main("@maxBytes(8) x?: string"), ["no-effect"], X, string()),

  rejects("an output cannot be an array", ns("@query op main(): did[];"), ["invalid-body"]),
  rejects("a parameter cannot be a model", ns("@query op main(filter?: Filter): void; model Filter {}"), ["invalid-parameter"]),
  rejects("an inline model cannot be a member of a union",
    main("x?: A | B | unknown", "@inline model A {} model B {}"), ["invalid-union"]),
  rejects("an inline model cannot contain itself",
    main("x?: Link", "@inline model Link { next?: Link }"), ["inline-cycle", "nested-type"]),
  rejects("@minGraphemes cannot be above @maxGraphemes",
    main("@minGraphemes(4) @maxGraphemes(3) x?: string"), ["contradictory-limits"]),
  rejects("a default cannot be longer than @maxGraphemes", main('@maxGraphemes(3) x?: string = "four"'), ["invalid-value"]),
];

/** Sources where a detail is easily lost, or where the JSON is valid but an SDK fails on it. */
// prettier-ignore
export const EDGE_CASES = [
  emits("@param describes a field of the input by its bare name",
    ns(`${doc("@param title The heading.")} @procedure op main(input: { title?: string }): void;`),
    [...MAIN, "input", "schema"], object({ title: string({ description: "The heading." }) })),
  emits("the reason in a @deprecated tag comes before the description",
    main(`${doc("The heading.", "@deprecated Use name.")} x?: string`), X, string({ description: "DEPRECATED: Use name.\nThe heading." })),
  emits("#deprecated describes a field that has no comment",
    main('#deprecated "Use name."\nx?: string'), X, string({ description: "DEPRECATED: Use name." })),
  emits("an error that a method and its template both list appears once",
    ns('@query @errors("Busy") op Base<T>(): T; @errors("Gone", "Busy") op main is Base<{}>;'), [...MAIN, "errors", "length"], 2),
  emits("@errors takes an alias for several errors",
    ns("model Gone {} model Busy {} alias Usual = Gone | Busy; @query @errors(Usual) op main(): void;"),
    [...MAIN, "errors"], [{ name: "Gone" }, { name: "Busy" }]),
  emits("a namespace that holds only helpers is not a lexicon",
    ns("@maxLength(32) scalar Slug extends string;", "com.example") + main("x?: Slug"), X, string({ maxLength: 32 })),
  emits("a field of type never is left out",
    ns("model Base<T = never> { x?: string; more?: T } model Main is Base;"), FIELDS, { x: string() }),
  emits("@pointsTo changes only the description",
    main("/** The task. */ @pointsTo(com.example.task.Main) x?: atUri") + ns('@rec("tid") model Main {}', "com.example.task"),
    X, string({ format: "at-uri", description: "The task. Points to `com.example.task`." })),

  warns("a limit that is added to a built-in scalar is left out",
    `@@maxLength(uri, 500); ${main("x?: uri")}`, ["no-effect"], X, string({ format: "uri" })),
  warns("@param with an unknown name is left out",
    ns(`${doc("@param limti How many.")} @query op main(limit?: integer): void;`), ["no-effect"],
    [...MAIN, "parameters"], params({ limit: { type: "integer" } })),
  warns("an alias called Main does not make a lexicon",
    ns("model Task {}", "com.example.defs") + ns("alias Main = com.example.defs.Task;"), ["no-effect"],
    ["com.example.defs", "defs"], { task: object() }),
  warns("the range of uint8 is not added",
    main("x?: uint8"), ["no-effect"], X, { type: "integer" }),
  warns("a ref to a def of a parent NSID is written",
    ns('model Main {} union Size { "small", string }') + ns("model Main { x?: com.example.t.Size }", "com.example.t.part"),
    ["breaks-codegen"], ["com.example.t.part", "defs"], { main: object({ x: ref("com.example.t#size") }) }),
  warns("a def with the same name as a child lexicon is written",
    main("", "model Part {}") + ns("model Main {}", "com.example.t.part"), ["breaks-codegen"], [...DEFS, "part"], object()),
  warns("an output that refers to an array def is written",
    ns("model Rows is string[]; @query op main(): Rows;"), ["ref-target"], [...MAIN, "output"], json(ref("#rows"))),
  warns("an optional field called constructor is written",
    main("constructor?: string"), ["unusable-name"], FIELDS, { constructor: string() }),
  warns("a field called $link is written",
    main("`$link`?: string"), ["unusable-name"], [...FIELDS, "$link"], string()),
  warns("a constant beside an enum is written",
    main('@readOnly x?: Size = "small"', '@closed @inline union Size { "small", "large" }'), ["unusable-value"],
    X, string({ const: "small", enum: ["small", "large"] })),
  warns("a limit that is too short for any datetime is written",
    main("@maxLength(10) x?: datetime"), ["unusable-value"], X, string({ format: "datetime", maxLength: 10 })),
  warns("a default that misspells a token is written",
    main('x?: Open | string = "com.example.t#opne"', TOKENS), ["names-nothing"], [...X, "default"], "com.example.t#opne"),
  warns("an extension called nullable is written on the field",
    main('@extension("nullable", true) x?: string'), ["misplaced-key"], X, string({ nullable: true })),
  warns("an extension that misspells a limit is written",
    main('@extension("minlength", 2) x?: string'), ["misplaced-key"], X, string({ minlength: 2 })),
];

/** Checks one case against a result of `build` or `compileEach`. */
export function expectCase({ name, codes, path, value, isRejected = false }, { problems, docs }) {
  expect(problems.map(({ code }) => code).sort(), name).toEqual(codes);
  const withoutLocation = problems.filter(({ at }) => at === undefined);
  expect(withoutLocation, name).toEqual([]);
  const hasError = problems.some(({ severity }) => severity === "error");
  expect(hasError, name).toBe(isRejected);
  if (isRejected) expect(docs, name).toEqual({});
  else expect(docs, name).toHaveProperty(path, value);
}
