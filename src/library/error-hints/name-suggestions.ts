/** The replacement for a name that comes from another language, or from Lexicon's JSON. */
export interface Suggestion {
  /** The name to use instead. */
  name?: string;
  advice?: string;
}

function createSuggester(
  rows: [words: string, suggestion: Suggestion][],
): (word: string) => Suggestion | undefined {
  return (word) => {
    const normalized = word.toLowerCase().replace(/[-_]/g, "");
    return rows.find(([words]) => words.split(" ").includes(normalized))?.[1];
  };
}

export const HOW_TO_LIMIT_A_BLOB = 'A blob is limited as Blob<#["image/*"], 1000000>.';
const NO_FRACTIONS = "Lexicon has no fractions: use a smaller unit, or a string.";

export const suggestType = createSuggester([
  ["int long short uint i32 i64 u32 u64 bigint", { name: "integer" }],
  ["number num double real f32 f64", { name: "integer", advice: NO_FRACTIONS }],
  ["bool", { name: "boolean" }],
  ["str text char varchar uuid email", { name: "string" }],
  ["date time timestamp instant", { name: "datetime" }],
  ["byte binary buffer uint8array", { name: "bytes" }],
  [
    "blob file image blobref",
    { name: "Blob", advice: 'To limit it, write Blob<#["image/*"], 1000000>.' },
  ],
  ["any json object", { name: "unknown" }],
  ["link", { name: "uri" }],
  ["rkey", { name: "recordKey" }],
  ["lang locale", { name: "language" }],
  ["actor identifier", { name: "atIdentifier" }],
  ["array list set vec", { advice: "An array is written T[]." }],
  ["optional option maybe undefined", { advice: "An optional field is written name?: T." }],
  ["nullable nil none", { advice: "A field that can be null is written T | null." }],
  ["strongref", { advice: "It is a lexicon: write com.atproto.repo.strongRef.Main." }],
]);

export const suggestDecorator = createSuggester([
  ["record collection", { name: "rec", advice: 'It takes the type of key, as in @rec("tid").' }],
  ["get", { name: "query" }],
  ["post mutation", { name: "procedure" }],
  ["subscribe stream", { name: "subscription" }],
  ["maximum max", { name: "maxValue" }],
  ["minimum min", { name: "minValue" }],
  ["description desc", { name: "doc" }],
  ["references refersto linksto foreignkey", { name: "pointsTo" }],
  ["throws", { name: "errors" }],
  ["contenttype mimetype", { name: "encoding" }],
  ["const constant", { name: "readOnly", advice: "It makes the default a constant." }],
  ["optional", { advice: "An optional field is written name?: T." }],
  ["nullable", { advice: "A field that can be null is written T | null." }],
  ["knownvalues", { advice: 'Known values are written "a" | "b" | string.' }],
  ["accept maxsize", { advice: HOW_TO_LIMIT_A_BLOB }],
  ["deprecated", { advice: 'It is a directive: write #deprecated "Why.".' }],
  ["lexicon nsid id", { advice: "A lexicon's NSID is the name of its namespace." }],
]);

/** The upper-limit decorator for each kind of type. The lower-limit one has "min" for "max". */
export const LIMIT_DECORATORS = {
  "a string": "maxLength",
  "an array": "maxItems",
  bytes: "maxBytes",
  "an integer": "maxValue",
} as const;
