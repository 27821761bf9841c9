import type { IndexedDef } from "../../lexicon/lexicon-index.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import { pascalCase } from "../identifiers.js";
import { stringLiteral } from "../literals.js";
import type { NameRecord } from "../names/record.js";
import { markdownCode } from "../prose/comments.js";
import { CATCH_ALL_KEY } from "./scopes.js";
import { printBlock, printDocComment, fitsOnLine, joinSections } from "./syntax.js";

export interface EnumValue {
  text: string;
  docs?: string;
}

export interface EnumDeclaration {
  name: string;
  docs: string;
  registry: NameRecord;
  /** Where the record has its variants. */
  scope: string;
}

/** @param other The docs of the variant that keeps any other string, if there is to be one. */
export function printStringEnum(
  { name, docs, registry: record, scope }: EnumDeclaration,
  values: EnumValue[],
  other?: string,
): string[] {
  const namer = record.createNamer(scope, ["Self"]);
  const rest = other && namer.take(CATCH_ALL_KEY, "Other", "Unlisted");
  const variants = values.map((value) => {
    const wanted = pascalCase(value.text.replace(/^[\w.-]*#(?=.)/, ""), "Value");
    return { ...value, variant: namer.take(value.text, wanted, `${wanted}Value`) };
  });
  const declarations = variants.flatMap(({ text, docs: about, variant }) => [
    ...printDocComment(about || markdownCode(text || '""')),
    `${variant},`,
  ]);
  const mapping = variants.map(({ text, variant }) => `${stringLiteral(text)} => ${variant},`);
  return joinSections(
    [
      ...printDocComment(docs),
      `#[derive(Clone, ${other ? "" : "Copy, "}Debug, PartialEq, Eq, Hash)]`,
      ...printBlock(`pub enum ${name}`, [
        ...declarations,
        ...(other ? [`/// ${other}`, `${rest}(String),`] : []),
      ]),
    ],
    printBlock("string_enum!", [`${name};`, ...mapping, ...(other ? [`_ => ${rest},`] : [])]),
  );
}

export interface UnionMember extends IndexedDef {
  type: string;
}

export function printUnion(
  { name, docs, registry: record, scope }: EnumDeclaration,
  members: UnionMember[],
  isOpen: boolean,
): string[] {
  const namer = record.createNamer(scope, ["Self", "Unknown"]);
  const shortName = ({ nsid, name: def }: IndexedDef): string =>
    pascalCase(def === "main" ? lastSegmentOf(nsid) : def, "Def");
  const uses = new Map<string, number>();
  for (const short of members.map(shortName)) uses.set(short, (uses.get(short) ?? 0) + 1);
  const variants = members.map((member) => {
    const short = shortName(member);
    const isShared = uses.get(short) !== 1;
    const longer = pascalCase(
      member.ref
        .split(".")
        .slice(member.name === "main" ? -2 : -1)
        .join("."),
      "Def",
    );
    return { ...member, variant: namer.take(member.ref, isShared ? longer : short, longer) };
  });
  const declarations = variants.flatMap(({ ref, variant, type }) => {
    const line = `${variant}(Box<${type}>),`;
    return [
      ...printDocComment(markdownCode(ref)),
      ...(fitsOnLine(line, 1) ? [line] : [`${variant}(`, `    Box<${type}>,`, "),"]),
    ];
  });
  const unknown = [
    "/// A type that this version of the lexicon does not list, with its `$type`.",
    "Unknown(lex::Object),",
  ];
  const mapping = variants.map(
    ({ ref, variant, type }) => `${stringLiteral(ref)} => ${variant}(${type}),`,
  );
  return joinSections(
    [
      ...printDocComment(docs),
      "#[derive(Clone, Debug, PartialEq)]",
      ...printBlock(`pub enum ${name}`, [...declarations, ...(isOpen ? unknown : [])]),
    ],
    printBlock("tagged_union!", [`${name};`, ...mapping, ...(isOpen ? ["_ => Unknown,"] : [])]),
  );
}
