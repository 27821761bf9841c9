import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { parseRef } from "../../lexicon/refs.js";
import { pascalCase } from "../identifiers.js";
import { LITERAL, textOfLiteral } from "../literals.js";
import { groupsIn, type OutputReader } from "../names/output-reader.js";
import type { NameRecord } from "../names/record.js";
import { OTHER, SCOPES } from "./scopes.js";

interface Declared {
  name: string;
  /** Such as `a struct`. */
  kind: string;
  /** The type of each field, by its name in Rust. */
  fields: Map<string, string>;
  /** Whether its docs are those of a type that is written in place. */
  isInPlace: boolean;
  ref?: string;
  /** Of `new`, each with its type. */
  parameters?: string[];
}

const squeezed = (code: string): string => code.replace(/\s+/g, " ").replace(/,? $|^ /g, "");
const withoutComments = (text: string): string => text.replace(/^\s*\/\/.*\n/gm, "");
const nsidIn = (code: string): string | undefined =>
  /^pub const NSID: &str =\s*"(.*)";/m.exec(code)?.[1];

function declaredIn(text: string): Declared[] {
  const code = withoutComments(text);
  const inPlace = new Set(
    groupsIn(text, /\[`\w+`\]\.\n#\[derive.*\npub \w+ (\w+)/g).map(([name]) => name),
  );
  const impls = new Map(
    groupsIn(code, /^impl (\w+) \{\n([^]*?)^\}/gm).map(([name, body]) => [name, body]),
  );
  const declarations =
    /^pub (struct|enum|type) (\w+)(?: \{\n([^]*?)^\}|\(pub (.*)\);| =\s*(.*);)/gm;
  return groupsIn(code, declarations).map(([word, name = "", body = "", wrapped, alias]) => {
    const impl = impls.get(name) ?? "";
    const ref = new RegExp(`const TYPE: &'static str =\\s*(${LITERAL})`).exec(impl)?.[1];
    const parameters = /pub fn new\(([^)]*)\)/.exec(impl)?.[1];
    const fields = groupsIn(body, /pub ([\w#]+):\s*(.*),/g);
    return {
      name,
      kind: wrapped
        ? `a wrapper of ${wrapped}`
        : alias || (word === "enum" ? "an enum" : "a struct"),
      fields: new Map(fields.map(([field = "", type = ""]) => [field, type])),
      isInPlace: inPlace.has(name),
      ref: ref && textOfLiteral(ref),
      parameters: parameters === undefined ? undefined : squeezed(parameters).split(", "),
    };
  });
}

/** What each type's macro maps its keys to. */
function mappingsIn(code: string): Map<string, Map<string, string>> {
  const macros = /^(?:object|string_enum|tagged_union)! \{\n\s*(\w+).*\n([^]*?)^\}/gm;
  const arms = new RegExp(`(${LITERAL}|_) => ([\\w#]+)`, "g");
  return new Map(
    groupsIn(code, macros).map(([type = "", body = ""]) => [
      type,
      new Map(
        groupsIn(body, arms).map(([key = "", name = ""]) => [
          key === "_" ? OTHER : textOfLiteral(key),
          name,
        ]),
      ),
    ]),
  );
}

function recoverNames(text: string, path: string, names: NameRecord, index: LexiconIndex): void {
  const code = withoutComments(text);
  const mappings = mappingsIn(code);
  for (const [ref, variant] of path === "src/lex/records.rs"
    ? (mappings.get("AnyRecord") ?? [])
    : [])
    if (ref !== OTHER) names.namesIn(SCOPES.records).set(ref, variant);
  const prefix = nsidIn(code) ?? /^\/\/! The lexicons in `(.*)`\.$/m.exec(text)?.[1];
  if (prefix === undefined) return;
  const segments = prefix.split(".");
  names
    .namesIn(SCOPES.modules(segments.slice(0, -1).join(".")))
    .set(segments.at(-1) ?? "", path.replace(/^.*\/|\.rs$/g, ""));

  const constants = new RegExp(`^pub const (?!NSID:)(\\w+): &str =\\s*(${LITERAL})`, "gm");
  for (const [name = "", ref = ""] of groupsIn(code, constants))
    names.namesIn(SCOPES.tokens(prefix)).set(parseRef(textOfLiteral(ref), "").name, name);

  const declared = declaredIn(text);
  recoverTypeNames(declared, mappings, prefix, names, index);
  for (const { name, kind, parameters = [] } of declared) {
    const mapping = [...(mappings.get(name) ?? [])];
    const scope = (kind === "an enum" ? SCOPES.variants : SCOPES.fields)(prefix, name);
    // A union's own `Unknown` is always reserved.
    for (const [key, given] of mapping)
      if (key !== OTHER || given !== "Unknown") names.namesIn(scope).set(key, given);
    const keys = new Map(mapping.map(([key, field]) => [field, key]));
    names.ordered(
      SCOPES.arguments(prefix, name),
      parameters.map((each) => ({ key: keys.get(each.replace(/:.*/, "")) ?? "" })),
    );
  }
}

function recoverTypeNames(
  declared: Declared[],
  mappings: Map<string, Map<string, string>>,
  nsid: string,
  names: NameRecord,
  index: LexiconIndex,
): void {
  const types = names.namesIn(SCOPES.types(nsid));
  const unclaimed = new Map(declared.map((each) => [each.name, each]));
  const claim = (key: string, name: string): void => {
    if (!types.has(key) && unclaimed.delete(name)) types.set(key, name);
  };
  const innermost = (type: string): string => type.replace(/.*[< ]|>/g, "");
  for (const { name, ref, fields } of declared) {
    if (ref) claim(`#${parseRef(ref, "").name}`, name);
    for (const [key, field] of mappings.get(name) ?? []) {
      const type = innermost(fields.get(field) ?? "");
      if (unclaimed.get(type)?.isInPlace) claim(`${name}.${key}`, type);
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
  const code = withoutComments(text);
  const nsid = nsidIn(code);
  const types = new Map<string, string>();
  if (nsid === undefined) return types;
  const imports = new Map(
    groupsIn(code, /^use crate::((?:\w+::)*(\w+))(?: as (\w+))?;/gm).map(([path, last, alias]) => [
      alias || last,
      path,
    ]),
  );
  const add = (thing: string, type: string): void =>
    void types.set(
      `${thing} of ${nsid}`,
      type.replace(/\b\w+(?=::)/g, (alias) => imports.get(alias) ?? alias),
    );
  const mappings = mappingsIn(code);
  for (const { name, kind, fields, parameters } of declaredIn(text)) {
    const mapping = mappings.get(name);
    add(name, kind === "an enum" ? `${mapping?.has(OTHER) ? "an open" : "a closed"} enum` : kind);
    for (const [field, type] of fields) if (field !== "extra") add(`${name}.${field}`, type);
    for (const [key, variant] of kind === "an enum" ? (mapping ?? []) : [])
      if (key !== OTHER) add(`${name}::${variant}`, JSON.stringify(key));
    if (parameters)
      add(`${name}::new`, `(${parameters.map((each) => each.replace(/:.*/, "")).join(", ")})`);
  }
  for (const [name = "", parameters = "", returns] of groupsIn(
    code,
    /^pub fn (\w+)\(([^)]*)\) -> (.*) \{/gm,
  ))
    add(name, `(${squeezed(parameters)}) -> ${returns}`);
  return types;
}

export const reader: OutputReader = { recoverNames, typesIn };
