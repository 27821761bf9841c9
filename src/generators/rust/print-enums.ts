import type { IndexedDef } from "../../lexicon/lexicon-index.js";
import { getLastSegment } from "../../lexicon/refs.js";
import { pascalCase } from "../identifiers.js";
import { markdownCode } from "../prose/doc-comments.js";
import { stringLiteral } from "../source-literals.js";
import type { NameRegistry } from "../stable-names/name-registry.js";
import { CATCH_ALL_KEY } from "./name-scopes.js";
import { fitsOnLine, joinSections, printBlock, printDocComment } from "./print-syntax.js";

interface EnumValue {
  text: string;
  docs?: string;
}

export interface EnumDeclaration {
  name: string;
  docs: string;
  registry: NameRegistry;
  /** The registry scope that holds the names of the variants. */
  scope: string;
}

/** @param catchAllDocs If set, the enum gets a variant with these docs for any other string. */
export function printStringEnum(
  { name, docs, registry, scope }: EnumDeclaration,
  values: EnumValue[],
  catchAllDocs?: string,
): string[] {
  const namer = registry.createNamer(scope, ["Self"]);
  const catchAll = catchAllDocs && namer.take(CATCH_ALL_KEY, "Other", "Unlisted");
  const variants = values.map((value) => {
    const preferred = pascalCase(value.text.replace(/^[\w.-]*#(?=.)/, ""), "Value");
    return { ...value, variant: namer.take(value.text, preferred, `${preferred}Value`) };
  });
  const declarations = variants.flatMap(({ text, docs: valueDocs, variant }) => [
    ...printDocComment(valueDocs || markdownCode(text || '""')),
    `${variant},`,
  ]);
  const mapping = variants.map(({ text, variant }) => `${stringLiteral(text)} => ${variant},`);
  return joinSections(
    [
      ...printDocComment(docs),
      `#[derive(Clone, ${catchAllDocs ? "" : "Copy, "}Debug, PartialEq, Eq, Hash)]`,
      ...printBlock(`pub enum ${name}`, [
        ...declarations,
        ...(catchAllDocs ? [`/// ${catchAllDocs}`, `${catchAll}(String),`] : []),
      ]),
    ],
    printBlock("string_enum!", [
      `${name};`,
      ...mapping,
      ...(catchAllDocs ? [`_ => ${catchAll},`] : []),
    ]),
  );
}

interface UnionMember extends IndexedDef {
  type: string;
}

export function printUnion(
  { name, docs, registry, scope }: EnumDeclaration,
  members: UnionMember[],
  isOpen: boolean,
): string[] {
  const namer = registry.createNamer(scope, ["Self", "Unknown"]);
  const getShortName = ({ nsid, name: def }: IndexedDef): string =>
    pascalCase(def === "main" ? getLastSegment(nsid) : def, "Def");
  const nameCounts = new Map<string, number>();
  for (const shortName of members.map(getShortName))
    nameCounts.set(shortName, (nameCounts.get(shortName) ?? 0) + 1);
  const variants = members.map((member) => {
    const shortName = getShortName(member);
    const isShared = nameCounts.get(shortName) !== 1;
    const longName = pascalCase(
      member.ref
        .split(".")
        .slice(member.name === "main" ? -2 : -1)
        .join("."),
      "Def",
    );
    return {
      ...member,
      variant: namer.take(member.ref, isShared ? longName : shortName, longName),
    };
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
