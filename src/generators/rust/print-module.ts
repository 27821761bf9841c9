import { getDataSchema, isMethod } from "../../lexicon/types.js";
import { snakeCase } from "../identifiers.js";
import { describeInMarkdown, markdownCode } from "../prose/doc-comments.js";
import { stringLiteral } from "../source-literals.js";
import type { Crate, RustModule } from "./crate-layout.js";
import { NAME_SCOPES } from "./name-scopes.js";
import { joinSections, printAssignment, printDocComment } from "./print-syntax.js";
import { printMethodItems } from "./print-xrpc-methods.js";
import { TypeWriter } from "./type-writer.js";

export function printChildModules({ children }: RustModule): string[] {
  return [...children.values()]
    .map(({ path }) => path.at(-1) ?? "")
    .sort()
    .map((name) => `pub mod ${name};`);
}

export function printModule(crate: Crate, module: RustModule): string[] {
  const { document, prefix } = module;
  if (!document)
    return joinSections([`//! The lexicons in \`${prefix}\`.`], printChildModules(module));

  const types = new TypeWriter(crate, module);
  const tokenNamer = crate.registry.createNamer(NAME_SCOPES.tokens(prefix), ["NSID"], "_");
  const tokens: string[][] = [];
  for (const found of crate.index.getDefs(document)) {
    const { def, ref, name } = found;
    const data = getDataSchema(def);
    const docs =
      describeInMarkdown(def.description ?? data?.description, data) || markdownCode(ref);
    if (data) {
      types.declare(data, { name: crate.getTypeName(ref) ?? "", docs, ownerRef: ref }, found);
    } else if (isMethod(def)) {
      types.items.push(...printMethodItems(def, types));
    } else if (def.type === "token") {
      const constantName = tokenNamer.take(name, snakeCase(name, "token").toUpperCase());
      tokens.push(printStringConstant(docs, constantName, ref));
    }
  }

  const { main } = document.defs;
  const description = describeInMarkdown(
    document.description ?? (main && !getDataSchema(main) ? main.description : undefined),
  );
  return joinSections(
    printDocComment(`The lexicon \`${prefix}\`.${description && `\n\n${description}`}`, "//!"),
    printChildModules(module),
    printImports(types, main !== undefined && isMethod(main)),
    printStringConstant("The id of this lexicon.", "NSID", prefix),
    ...tokens,
    ...types.items,
  );
}

function printStringConstant(docs: string, name: string, text: string): string[] {
  return [
    ...printDocComment(docs),
    ...printAssignment(`pub const ${name}: &str =`, `${stringLiteral(text)};`, 0),
  ];
}

function printImports(types: TypeWriter, hasMethod: boolean): string[] {
  // `lex::` in a comment or a string does not count.
  const usesLex = (line: string): boolean => /^[^/]*\blex::/.test(line.replace(/".*"/, ""));
  const paths = [...types.imports];
  if (types.items.some((item) => item.some(usesLex))) paths.push("crate::lex");
  if (hasMethod) paths.push("crate::xrpc");
  // rustfmt sorts imports segment by segment.
  const toSortKey = (path: string): string => path.replace(/ as .*/, "").replaceAll("::", " ");
  return paths.sort((a, b) => (toSortKey(a) < toSortKey(b) ? -1 : 1)).map((path) => `use ${path};`);
}
