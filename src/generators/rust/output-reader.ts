import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { parseRef } from "../../lexicon/refs.js";
import { pascalCase } from "../identifiers.js";
import { parseStringLiteral, STRING_LITERAL_PATTERN } from "../source-literals.js";
import type { NameRegistry } from "../stable-names/name-registry.js";
import { matchAllGroups, type OutputReader } from "../stable-names/output-reader.js";
import { CATCH_ALL_KEY, NAME_SCOPES } from "./name-scopes.js";

interface ParsedType {
  name: string;
  /** A description for messages, such as `a struct`. */
  kind: string;
  /** The type of each field, by its name in Rust. */
  fields: Map<string, string>;
  /** Whether the type's docs show that it comes from an inline schema. */
  isInline: boolean;
  ref?: string;
  /** The parameters of `new`, as `name: Type`. */
  parameters?: string[];
}

const collapseWhitespace = (code: string): string =>
  code.replace(/\s+/g, " ").replace(/,? $|^ /g, "");
const stripComments = (text: string): string => text.replace(/^\s*\/\/.*\n/gm, "");
const getParameterName = (parameter: string): string => parameter.replace(/:.*/, "");
const findNsid = (code: string): string | undefined =>
  /^pub const NSID: &str =\s*"(.*)";/m.exec(code)?.[1];

function parseTypes(text: string): ParsedType[] {
  const code = stripComments(text);
  const inlineTypes = new Set(
    matchAllGroups(text, /\[`\w+`\]\.\n#\[derive.*\npub \w+ (\w+)/g).map(([name]) => name),
  );
  const impls = new Map(
    matchAllGroups(code, /^impl (\w+) \{\n([^]*?)^\}/gm).map(([name, body]) => [name, body]),
  );
  const declarations =
    /^pub (struct|enum|type) (\w+)(?: \{\n([^]*?)^\}|\(pub (.*)\);| =\s*(.*);)/gm;
  return matchAllGroups(code, declarations).map(
    ([keyword, name = "", body = "", wrappedType, alias]) => {
      const impl = impls.get(name) ?? "";
      const ref = new RegExp(`const TYPE: &'static str =\\s*(${STRING_LITERAL_PATTERN})`).exec(
        impl,
      )?.[1];
      const parameters = /pub fn new\(([^)]*)\)/.exec(impl)?.[1];
      const plainKind = keyword === "enum" ? "an enum" : "a struct";
      const fields = matchAllGroups(body, /pub ([\w#]+):\s*(.*),/g);
      return {
        name,
        kind: wrappedType ? `a wrapper of ${wrappedType}` : alias || plainKind,
        fields: new Map(fields.map(([field = "", type = ""]) => [field, type])),
        isInline: inlineTypes.has(name),
        ref: ref && parseStringLiteral(ref),
        parameters:
          parameters === undefined ? undefined : collapseWhitespace(parameters).split(", "),
      };
    },
  );
}

/** For each type, the Rust name that its macro maps each JSON key or value to. */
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

function recoverNames(text: string, path: string, names: NameRegistry, index: LexiconIndex): void {
  const code = stripComments(text);
  const mappings = parseMacroMappings(code);
  if (path === "src/lex/records.rs") {
    for (const [ref, variant] of mappings.get("AnyRecord") ?? [])
      if (ref !== CATCH_ALL_KEY) names.getScope(NAME_SCOPES.records).set(ref, variant);
  }
  const prefix = findNsid(code) ?? /^\/\/! The lexicons in `(.*)`\.$/m.exec(text)?.[1];
  if (prefix === undefined) return;
  const segments = prefix.split(".");
  names
    .getScope(NAME_SCOPES.modules(segments.slice(0, -1).join(".")))
    .set(segments.at(-1) ?? "", path.replace(/^.*\/|\.rs$/g, ""));

  const constants = new RegExp(
    `^pub const (?!NSID:)(\\w+): &str =\\s*(${STRING_LITERAL_PATTERN})`,
    "gm",
  );
  for (const [name = "", ref = ""] of matchAllGroups(code, constants))
    names
      .getScope(NAME_SCOPES.tokens(prefix))
      .set(parseRef(parseStringLiteral(ref), "").name, name);

  const parsedTypes = parseTypes(text);
  recoverTypeNames(parsedTypes, mappings, prefix, names, index);
  for (const { name, kind, parameters = [] } of parsedTypes) {
    const mapping = [...(mappings.get(name) ?? [])];
    const scope = (kind === "an enum" ? NAME_SCOPES.variants : NAME_SCOPES.fields)(prefix, name);
    // A union's `Unknown` variant is always reserved, so it is not recorded.
    for (const [key, rustName] of mapping)
      if (key !== CATCH_ALL_KEY || rustName !== "Unknown") names.getScope(scope).set(key, rustName);
    const keys = new Map(mapping.map(([key, field]) => [field, key]));
    names.sortInRecordedOrder(
      NAME_SCOPES.arguments(prefix, name),
      parameters.map((each) => ({ key: keys.get(getParameterName(each)) ?? "" })),
    );
  }
}

function recoverTypeNames(
  parsedTypes: ParsedType[],
  mappings: Map<string, Map<string, string>>,
  nsid: string,
  names: NameRegistry,
  index: LexiconIndex,
): void {
  const types = names.getScope(NAME_SCOPES.types(nsid));
  const unclaimed = new Map(parsedTypes.map((each) => [each.name, each]));
  const claim = (key: string, name: string): void => {
    if (!types.has(key) && unclaimed.delete(name)) types.set(key, name);
  };
  const getInnermostType = (type: string): string => type.replace(/.*[< ]|>/g, "");
  for (const { name, ref, fields } of parsedTypes) {
    if (ref) claim(`#${parseRef(ref, "").name}`, name);
    for (const [key, field] of mappings.get(name) ?? []) {
      const type = getInnermostType(fields.get(field) ?? "");
      if (unclaimed.get(type)?.isInline) claim(`${name}.${key}`, type);
    }
  }
  // The remaining types do not mention their def, so they are matched by name.
  for (const def of Object.keys(index.document(nsid)?.defs ?? {}).filter((each) => each !== "main"))
    for (const suffix of ["Def", ""]) {
      const name = pascalCase(def, "Def") + suffix;
      const isMethodType =
        mappings.has("Error") && /^(Params|Input|Output|Message|Error)$/.test(name);
      if (!isMethodType && !unclaimed.get(name)?.ref) claim(`#${def}`, name);
    }
  for (const { name, kind } of parsedTypes) {
    const itemType = getInnermostType(kind);
    if (itemType.startsWith(`${name}Item`) && !unclaimed.get(itemType)?.ref) claim(name, itemType);
  }
}

function readTypes(text: string): Map<string, string> {
  const code = stripComments(text);
  const nsid = findNsid(code);
  const types = new Map<string, string>();
  if (nsid === undefined) return types;
  const imports = new Map(
    matchAllGroups(code, /^use crate::((?:\w+::)*(\w+))(?: as (\w+))?;/gm).map(
      ([path, last, alias]) => [alias || last, path],
    ),
  );
  const add = (symbol: string, type: string): void =>
    void types.set(
      `${symbol} of ${nsid}`,
      type.replace(/\b\w+(?=::)/g, (alias) => imports.get(alias) ?? alias),
    );
  const mappings = parseMacroMappings(code);
  for (const { name, kind, fields, parameters } of parseTypes(text)) {
    const mapping = mappings.get(name);
    const enumKind = mapping?.has(CATCH_ALL_KEY) ? "an open enum" : "a closed enum";
    add(name, kind === "an enum" ? enumKind : kind);
    for (const [field, type] of fields) if (field !== "extra") add(`${name}.${field}`, type);
    for (const [key, variant] of kind === "an enum" ? (mapping ?? []) : [])
      if (key !== CATCH_ALL_KEY) add(`${name}::${variant}`, JSON.stringify(key));
    if (parameters) add(`${name}::new`, `(${parameters.map(getParameterName).join(", ")})`);
  }
  for (const [name = "", parameters = "", returns] of matchAllGroups(
    code,
    /^pub fn (\w+)\(([^)]*)\) -> (.*) \{/gm,
  ))
    add(name, `(${collapseWhitespace(parameters)}) -> ${returns}`);
  return types;
}

export const rustOutputReader: OutputReader = { recoverNames, readTypes };
