import type { IndexedDef } from "../../lexicon/lexicon-index.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import { Namer, pascalCase } from "../identifiers.js";
import { stringLiteral } from "../literals.js";
import { markdownCode } from "../prose/comments.js";
import { braced, docComment, fits, spaced } from "./syntax.js";

export interface EnumValue {
  text: string;
  docs?: string;
}

/** @param other The docs of the variant that keeps any other string, if there is to be one. */
export function printStringEnum(
  name: string,
  docs: string,
  values: EnumValue[],
  other?: string,
): string[] {
  const namer = new Namer(other ? ["Self", "Other"] : ["Self"]);
  const variants = values.map((value) => {
    const wanted = pascalCase(value.text.replace(/^[\w.-]*#(?=.)/, ""), "Value");
    return { ...value, variant: namer.take(wanted, `${wanted}Value`) };
  });
  const declarations = variants.flatMap(({ text, docs: about, variant }) => [
    ...docComment(about || markdownCode(text || '""')),
    `${variant},`,
  ]);
  const mapping = variants.map(({ text, variant }) => `${stringLiteral(text)} => ${variant},`);
  return spaced(
    [
      ...docComment(docs),
      `#[derive(Clone, ${other ? "" : "Copy, "}Debug, PartialEq, Eq, Hash)]`,
      ...braced(`pub enum ${name}`, [
        ...declarations,
        ...(other ? [`/// ${other}`, "Other(String),"] : []),
      ]),
    ],
    braced("string_enum!", [`${name};`, ...mapping, ...(other ? ["_ => Other,"] : [])]),
  );
}

export interface UnionMember extends IndexedDef {
  type: string;
}

export function printUnion(
  name: string,
  docs: string,
  members: UnionMember[],
  isOpen: boolean,
): string[] {
  const namer = new Namer(["Self", "Unknown"]);
  const shortName = ({ nsid, name: def }: IndexedDef): string =>
    pascalCase(def === "main" ? lastSegmentOf(nsid) : def, "Def");
  const variants = members.map((member) => {
    const short = shortName(member);
    const isShared = members.some((other) => other !== member && shortName(other) === short);
    const longer = pascalCase(
      member.ref
        .split(".")
        .slice(member.name === "main" ? -2 : -1)
        .join("."),
      "Def",
    );
    return { ...member, variant: namer.take(isShared ? longer : short, longer) };
  });
  const declarations = variants.flatMap(({ ref, variant, type }) => {
    const line = `${variant}(Box<${type}>),`;
    return [
      ...docComment(markdownCode(ref)),
      ...(fits(line, 1) ? [line] : [`${variant}(`, `    Box<${type}>,`, "),"]),
    ];
  });
  const unknown = [
    "/// A type that this version of the lexicon does not list, with its `$type`.",
    "Unknown(lex::Object),",
  ];
  const mapping = variants.map(
    ({ ref, variant, type }) => `${stringLiteral(ref)} => ${variant}(${type}),`,
  );
  return spaced(
    [
      ...docComment(docs),
      "#[derive(Clone, Debug, PartialEq)]",
      ...braced(`pub enum ${name}`, [...declarations, ...(isOpen ? unknown : [])]),
    ],
    braced("tagged_union!", [`${name};`, ...mapping, ...(isOpen ? ["_ => Unknown,"] : [])]),
  );
}
