import { PARTS } from "../../data/subject.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { fullRef, parseRef } from "../../lexicon/refs.js";
import { pascalCase } from "../identifiers.js";
import { STRING_LITERAL_PATTERN, parseStringLiteral } from "../literals.js";
import { matchAllGroups, type OutputReader } from "../names/output-reader.js";
import type { NameRecord } from "../names/record.js";
import { NAME_SCOPES } from "./scopes.js";

interface ParsedModule {
  name: string;
  code: string;
  tag?: string;
  isObject: boolean;
  fields: { name: string; key: string; schema: string }[];
}

function parseModules(text: string): ParsedModule[] {
  const bare = text.replace(/^ {2}@\w+ """\n[^]*?^ {2}"""\n/gm, "");
  const field = new RegExp(
    `(\\w+): \\[\\s*key:\\s*(${STRING_LITERAL_PATTERN})((?:${STRING_LITERAL_PATTERN}|[^"])*?)(?=\\w+: \\[\\s*key:|$)`,
    "g",
  );
  return matchAllGroups(bare, /^defmodule (\S+) do\n([^]*?)^end$/gm).map(([name = "", code = ""]) => {
    const schema = /def schema do\n([^]*)/.exec(code)?.[1] ?? "";
    const tag = new RegExp(`^\\s*\\[\\s*type: :object,\\s*tag:\\s*(${STRING_LITERAL_PATTERN})`).exec(schema)?.[1];
    return {
      name,
      code,
      tag: tag && parseStringLiteral(tag),
      isObject: /^\s*\[\s*type: :object/.test(schema),
      fields: matchAllGroups(schema, field).map(([fieldName = "", key = "", rest = ""]) => ({
        name: fieldName,
        key: parseStringLiteral(key),
        schema: rest.replace(new RegExp(STRING_LITERAL_PATTERN, "g"), ""),
      })),
    };
  });
}

const findNsid = ({ code }: ParsedModule): string | undefined =>
  /def nsid(?:, do:| do)\s*"(.*)"/.exec(code)?.[1];

function recoverNames(text: string, _: string, names: NameRecord, index: LexiconIndex): void {
  const modules = parseModules(text);
  const home = modules.find(findNsid);
  const nsid = home && findNsid(home);
  if (!home || !nsid) return;
  const top = home.name.split(".").slice(0, -nsid.split(".").length).join(".");
  const short = (name: string): string => name.slice(top.length + 1);
  const given = names.namesIn(NAME_SCOPES.modules);
  const unclaimed = new Map(modules.map((each) => [each.name, each]));
  const claim = (key: string, name: string): void => {
    // A name that was cut short does not show where the top module ends.
    const isWhole = name.length < 200 && home.name.length < 200;
    if (isWhole && !given.has(key) && unclaimed.delete(name)) given.set(key, short(name));
  };

  claim(nsid, home.name);
  for (const { name, tag } of modules) if (tag) claim(tag, name);
  for (const part of home.code.includes("def errors") ? PARTS : [])
    for (const suffix of ["", "Def"]) {
      const name = `${home.name}.${pascalCase(part, "")}${suffix}`;
      claim(`${nsid} ${part}`, name);
    }
  for (const { name, code, isObject, fields } of modules) {
    for (const field of fields)
      names.namesIn(NAME_SCOPES.fields(short(name))).set(field.key, field.name);
    for (const { key, schema } of isObject ? fields : [{ key: "value", schema: code }]) {
      const held = /module:\s*([\w.]+)/.exec(schema)?.[1] ?? "";
      const items = " item".repeat(schema.split("type: :array").length - 1);
      if (unclaimed.get(held)?.isObject) claim(`${short(name)}:${key}${items}`, held);
    }
  }
  // Other modules do not say which def they are of.
  for (const name of Object.keys(index.document(nsid)?.defs ?? {}))
    for (const suffix of ["Def", ""])
      claim(fullRef({ nsid, name }), `${home.name}.${pascalCase(name, "Def")}${suffix}`);

  const tokens = new RegExp(`def (\\w+_token\\w*)(?:, do:| do)\\s*(${STRING_LITERAL_PATTERN})`, "g");
  for (const [name = "", ref = ""] of matchAllGroups(home.code, tokens))
    names.namesIn(NAME_SCOPES.tokens(nsid)).set(parseRef(parseStringLiteral(ref), nsid).name, name);
}

function typesIn(text: string): Map<string, string> {
  const typeOf = (schema: string): string =>
    matchAllGroups(schema, /type: :(?!ref)(\w+)|module:\s*([\w.]+)/g)
      .map(([type, module]) => type || module)
      .join(" of ");
  return new Map(
    parseModules(text).flatMap(({ name, fields }) =>
      fields.map(({ name: field, schema }): [string, string] => {
        const presence = schema.includes("required: true") ? "required" : "optional";
        return [
          `${name}'s :${field}`,
          `${presence} ${typeOf(schema)}${schema.includes("nullable: true") ? " or null" : ""}`,
        ];
      }),
    ),
  );
}

export const elixirOutputReader: OutputReader = { recoverNames, readTypes: typesIn };
