import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { parseRef } from "../../lexicon/refs.js";
import { pascalCase } from "../identifiers.js";
import { STRING_LITERAL_PATTERN, parseStringLiteral } from "../literals.js";
import { matchAllGroups, type OutputReader } from "../names/output-reader.js";
import type { NameRecord } from "../names/record.js";
import { CATCH_ALL_KEY, NAME_SCOPES } from "./scopes.js";

interface ParsedType {
  name: string;
  /** Such as `a struct`. */
  kind: string;
  /** The type of each field, by its name in Rust. */
  fields: Map<string, string>;
  /** Whether its docs are those of a type that is written in place. */
  isInline: boolean;
  ref?: string;
  /** Of `new`, each with its type. */
  parameters?: string[];
}

const collapseWhitespace = (code: string): string => code.replace(/\s+/g, " ").replace(/,? $|^ /g, "");
const stripComments = (text: string): string => text.replace(/^\s*\/\/.*\n/gm, "");
const findNsid = (code: string): string | undefined =>
  /^pub const NSID: &str =\s*"(.*)";/m.exec(code)?.[1];

function parseTypes(text: string): ParsedType[] {
  const code = stripComments(text);
  const inPlace = new Set(
    matchAllGroups(text, /\[`\w+`\]\.\n#\[derive.*\npub \w+ (\w+)/g).map(([name]) => name),
  );
  const impls = new Map(
    matchAllGroups(code, /^impl (\w+) \{\n([^]*?)^\}/gm).map(([name, body]) => [name, body]),
  );
  const declarations =
    /^pub (struct|enum|type) (\w+)(?: \{\n([^]*?)^\}|\(pub (.*)\);| =\s*(.*);)/gm;
  return matchAllGroups(code, declarations).map(([word, name = "", body = "", wrapped, alias]) => {
    const impl = impls.get(name) ?? "";
    const ref = new RegExp(`const TYPE: &'static str =\\s*(${STRING_LITERAL_PATTERN})`).exec(impl)?.[1];
    const parameters = /pub fn new\(([^)]*)\)/.exec(impl)?.[1];
    const fields = matchAllGroups(body, /pub ([\w#]+):\s*(.*),/g);
    return {
      name,
      kind: wrapped
        ? `a wrapper of ${wrapped}`
        : alias || (word === "enum" ? "an enum" : "a struct"),
      fields: new Map(fields.map(([field = "", type = ""]) => [field, type])),
      isInPlace: inPlace.has(name),
      ref: ref && parseStringLiteral(ref),
      parameters: parameters === undefined ? undefined : collapseWhitespace(parameters).split(", "),
    };
  });
}

/** What each type's macro maps its keys to. */
function parseMacroMappings(code: string): Map<string, Map<string, string>> {
  const macros = /^(?:object|string_enum|tagged_union)! \{\n\s*(\w+).*\n([^]*?)^\}/gm;
  const arms = new RegExp(`(${STRING_LITERAL_PATTERN}|_) => ([\\w#]+)`, "g");
  return new Map(
    matchAllGroups(code, macros).map(([type = "", body = ""]) => [
      type,
      new Map(
        matchAllGroups(body, arms).map(([key = "", name = ""]) => [
          key === "_" ? CATCH_ALL_KEY : parseStringLiteral(key),
          name,
        ]),
      ),
    ]),
  );
}

function recoverNames(text: string, path: string, names: NameRecord, index: LexiconIndex): void {
  const code = stripComments(text);
  const mappings = parseMacroMappings(code);
  for (const [ref, variant] of path === "src/lex/records.rs"
    ? (mappings.get("AnyRecord") ?? [])
    : [])
    if (ref !== CATCH_ALL_KEY) names.namesIn(NAME_SCOPES.records).set(ref, variant);
  const prefix = findNsid(code) ?? /^\/\/! The lexicons in `(.*)`\.$/m.exec(text)?.[1];
  if (prefix === undefined) return;
  const segments = prefix.split(".");
  names
    .namesIn(NAME_SCOPES.modules(segments.slice(0, -1).join(".")))
    .set(segments.at(-1) ?? "", path.replace(/^.*\/|\.rs$/g, ""));

  const constants = new RegExp(`^pub const (?!NSID:)(\\w+): &str =\\s*(${STRING_LITERAL_PATTERN})`, "gm");
  for (const [name = "", ref = ""] of matchAllGroups(code, constants))
    names.namesIn(NAME_SCOPES.tokens(prefix)).set(parseRef(parseStringLiteral(ref), "").name, name);

  const declared = parseTypes(text);
  recoverTypeNames(declared, mappings, prefix, names, index);
  for (const { name, kind, parameters = [] } of declared) {
    const mapping = [...(mappings.get(name) ?? [])];
    const scope = (kind === "an enum" ? NAME_SCOPES.variants : NAME_SCOPES.fields)(prefix, name);
    // A union's own `Unknown` is always reserved.
    for (const [key, given] of mapping)
      if (key !== CATCH_ALL_KEY || given !== "Unknown") names.namesIn(scope).set(key, given);
    const keys = new Map(mapping.map(([key, field]) => [field, key]));
    names.sortInRecordedOrder(
      NAME_SCOPES.arguments(prefix, name),
      parameters.map((each) => ({ key: keys.get(each.replace(/:.*/, "")) ?? "" })),
    );
  }
}

function recoverTypeNames(
  declared: ParsedType[],
  mappings: Map<string, Map<string, string>>,
  nsid: string,
  names: NameRecord,
  index: LexiconIndex,
): void {
  const types = names.namesIn(NAME_SCOPES.types(nsid));
  const unclaimed = new Map(declared.map((each) => [each.name, each]));
  const claim = (key: string, name: string): void => {
    if (!types.has(key) && unclaimed.delete(name)) types.set(key, name);
  };
  const innermost = (type: string): string => type.replace(/.*[< ]|>/g, "");
  for (const { name, ref, fields } of declared) {
    if (ref) claim(`#${parseRef(ref, "").name}`, name);
    for (const [key, field] of mappings.get(name) ?? []) {
      const type = innermost(fields.get(field) ?? "");
      if (unclaimed.get(type)?.isInline) claim(`${name}.${key}`, type);
    }
  }
  // Other types do not say which def they are of.
  for (const def of Object.keys(index.document(nsid)?.defs ?? {}).filter((each) => each !== "main"))
    for (const suffix of ["Def", ""]) {
      const name = pascalCase(def, "Def") + suffix;
      const isOfMethod =
        mappings.has("Error") && /^(Params|Input|Output|Message|Error)$/.test(name);
      if (!isOfMethod && !unclaimed.get(name)?.ref) claim(`#${def}`, name);
    }
  for (const { name, kind } of declared)
    if (innermost(kind).startsWith(`${name}Item`) && !unclaimed.get(innermost(kind))?.ref)
      claim(name, innermost(kind));
}

function typesIn(text: string): Map<string, string> {
  const code = stripComments(text);
  const nsid = findNsid(code);
  const types = new Map<string, string>();
  if (nsid === undefined) return types;
  const imports = new Map(
    matchAllGroups(code, /^use crate::((?:\w+::)*(\w+))(?: as (\w+))?;/gm).map(([path, last, alias]) => [
      alias || last,
      path,
    ]),
  );
  const add = (thing: string, type: string): void =>
    void types.set(
      `${thing} of ${nsid}`,
      type.replace(/\b\w+(?=::)/g, (alias) => imports.get(alias) ?? alias),
    );
  const mappings = parseMacroMappings(code);
  for (const { name, kind, fields, parameters } of parseTypes(text)) {
    const mapping = mappings.get(name);
    add(name, kind === "an enum" ? `${mapping?.has(CATCH_ALL_KEY) ? "an open" : "a closed"} enum` : kind);
    for (const [field, type] of fields) if (field !== "extra") add(`${name}.${field}`, type);
    for (const [key, variant] of kind === "an enum" ? (mapping ?? []) : [])
      if (key !== CATCH_ALL_KEY) add(`${name}::${variant}`, JSON.stringify(key));
    if (parameters)
      add(`${name}::new`, `(${parameters.map((each) => each.replace(/:.*/, "")).join(", ")})`);
  }
  for (const [name = "", parameters = "", returns] of matchAllGroups(
    code,
    /^pub fn (\w+)\(([^)]*)\) -> (.*) \{/gm,
  ))
    add(name, `(${collapseWhitespace(parameters)}) -> ${returns}`);
  return types;
}

export const rustOutputReader: OutputReader = { recoverNames, readTypes: typesIn };
