import { METHOD_PARTS } from "../../data/find-data-schema.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { formatRef, parseRef } from "../../lexicon/refs.js";
import { pascalCase } from "../identifiers.js";
import { parseStringLiteral, STRING_LITERAL_PATTERN } from "../source-literals.js";
import type { NameRegistry } from "../stable-names/name-registry.js";
import { matchAllGroups, type OutputReader } from "../stable-names/output-reader.js";
import { MAX_MODULE_NAME } from "./module-names.js";
import { NAME_SCOPES } from "./name-scopes.js";

interface ParsedModule {
  name: string;
  code: string;
  tag?: string;
  isObject: boolean;
  fields: { name: string; key: string; schema: string }[];
}

function parseModules(text: string): ParsedModule[] {
  const withoutDocs = text.replace(/^ {2}@\w+ """\n[^]*?^ {2}"""\n/gm, "");
  const fieldPattern = new RegExp(
    `(\\w+): \\[\\s*key:\\s*(${STRING_LITERAL_PATTERN})((?:${STRING_LITERAL_PATTERN}|[^"])*?)(?=\\w+: \\[\\s*key:|$)`,
    "g",
  );
  return matchAllGroups(withoutDocs, /^defmodule (\S+) do\n([^]*?)^end$/gm).map(
    ([name = "", code = ""]) => {
      const schema = /def schema do\n([^]*)/.exec(code)?.[1] ?? "";
      const tag = new RegExp(
        `^\\s*\\[\\s*type: :object,\\s*tag:\\s*(${STRING_LITERAL_PATTERN})`,
      ).exec(schema)?.[1];
      return {
        name,
        code,
        tag: tag && parseStringLiteral(tag),
        isObject: /^\s*\[\s*type: :object/.test(schema),
        fields: matchAllGroups(schema, fieldPattern).map(
          ([fieldName = "", key = "", rest = ""]) => ({
            name: fieldName,
            key: parseStringLiteral(key),
            schema: rest.replace(new RegExp(STRING_LITERAL_PATTERN, "g"), ""),
          }),
        ),
      };
    },
  );
}

const findNsid = ({ code }: ParsedModule): string | undefined =>
  /def nsid(?:, do:| do)\s*"(.*)"/.exec(code)?.[1];

function recoverNames(text: string, _: string, names: NameRegistry, index: LexiconIndex): void {
  const modules = parseModules(text);
  const lexiconModule = modules.find(findNsid);
  const nsid = lexiconModule && findNsid(lexiconModule);
  if (!lexiconModule || !nsid) return;
  const parent = lexiconModule.name;
  const root = parent.split(".").slice(0, -nsid.split(".").length).join(".");
  const stripRoot = (name: string): string => name.slice(root.length + 1);
  const moduleNames = names.getScope(NAME_SCOPES.modules);
  const unclaimed = new Map(modules.map((module) => [module.name, module]));
  const claim = (key: string, name: string): void => {
    // A truncated name does not show where the root module ends.
    if (name.length >= MAX_MODULE_NAME || parent.length >= MAX_MODULE_NAME) return;
    if (!moduleNames.has(key) && unclaimed.delete(name)) moduleNames.set(key, stripRoot(name));
  };

  claim(nsid, parent);
  for (const { name, tag } of modules) if (tag) claim(tag, name);
  const isMethod = lexiconModule.code.includes("def errors");
  for (const part of isMethod ? METHOD_PARTS : [])
    for (const suffix of ["", "Def"])
      claim(`${nsid} ${part}`, `${parent}.${pascalCase(part, "")}${suffix}`);
  for (const { name, code, isObject, fields } of modules) {
    for (const field of fields)
      names.getScope(NAME_SCOPES.fields(stripRoot(name))).set(field.key, field.name);
    for (const { key, schema } of isObject ? fields : [{ key: "value", schema: code }]) {
      const fieldModule = /module:\s*([\w.]+)/.exec(schema)?.[1] ?? "";
      const itemSuffix = " item".repeat(schema.split("type: :array").length - 1);
      if (unclaimed.get(fieldModule)?.isObject)
        claim(`${stripRoot(name)}:${key}${itemSuffix}`, fieldModule);
    }
  }
  // The remaining modules do not mention their def, so they are matched by name.
  for (const name of Object.keys(index.document(nsid)?.defs ?? {}))
    for (const suffix of ["Def", ""])
      claim(formatRef({ nsid, name }), `${parent}.${pascalCase(name, "Def")}${suffix}`);
  recoverTokenNames(lexiconModule, nsid, names);
}

function recoverTokenNames({ code }: ParsedModule, nsid: string, names: NameRegistry): void {
  const pattern = new RegExp(
    `def (\\w+_token\\w*)(?:, do:| do)\\s*(${STRING_LITERAL_PATTERN})`,
    "g",
  );
  for (const [name = "", ref = ""] of matchAllGroups(code, pattern))
    names
      .getScope(NAME_SCOPES.tokens(nsid))
      .set(parseRef(parseStringLiteral(ref), nsid).name, name);
}

function readTypes(text: string): Map<string, string> {
  const describeType = (schema: string): string =>
    matchAllGroups(schema, /type: :(?!ref)(\w+)|module:\s*([\w.]+)/g)
      .map(([type, module]) => type || module)
      .join(" of ");
  return new Map(
    parseModules(text).flatMap(({ name, fields }) =>
      fields.map(({ name: field, schema }): [string, string] => {
        const presence = schema.includes("required: true") ? "required" : "optional";
        return [
          `${name}'s :${field}`,
          `${presence} ${describeType(schema)}${schema.includes("nullable: true") ? " or null" : ""}`,
        ];
      }),
    ),
  );
}

export const elixirOutputReader: OutputReader = { recoverNames, readTypes };
