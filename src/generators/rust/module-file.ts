import { dataOf, isMethod } from "../../lexicon/types.js";
import { snakeCase } from "../identifiers.js";
import { stringLiteral } from "../literals.js";
import { describeInMarkdown, markdownCode } from "../prose/comments.js";
import type { Crate, RustModule } from "./crate.js";
import { printMethodItems } from "./methods.js";
import { NAME_SCOPES } from "./scopes.js";
import { printAssignment, printDocComment, joinSections } from "./syntax.js";
import { TypeWriter } from "./types.js";

export function printChildModules({ children }: RustModule): string[] {
  return [...children.values()]
    .map(({ path }) => path.at(-1) ?? "")
    .sort()
    .map((name) => `pub mod ${name};`);
}

export function printModule(crate: Crate, module: RustModule): string[] {
  const { document, prefix } = module;
  if (!document) return joinSections([`//! The lexicons in \`${prefix}\`.`], printChildModules(module));

  const types = new TypeWriter(crate, module);
  const constants = crate.registry.createNamer(NAME_SCOPES.tokens(prefix), ["NSID"], "_");
  const constant = (docs: string, name: string, text: string): string[] => [
    ...printDocComment(docs),
    ...printAssignment(`pub const ${name}: &str =`, `${stringLiteral(text)};`, 0),
  ];
  const tokens: string[][] = [];
  for (const found of crate.index.defsOf(document)) {
    const { def, ref } = found;
    const data = dataOf(def);
    const docs =
      describeInMarkdown(def.description ?? data?.description, data) || markdownCode(ref);
    if (data) types.declare(data, { name: crate.nameOf(ref) ?? "", docs, ownerRef: ref }, found);
    else if (isMethod(def)) types.items.push(...printMethodItems(def, types));
    else if (def.type === "token")
      tokens.push(
        constant(
          docs,
          constants.take(found.name, snakeCase(found.name, "token").toUpperCase()),
          ref,
        ),
      );
  }

  const { main } = document.defs;
  const own = [
    ...(types.items.some((item) =>
      item.some((line) => /^[^/]*\blex::/.test(line.replace(/".*"/, ""))),
    )
      ? ["crate::lex"]
      : []),
    ...(main && isMethod(main) ? ["crate::xrpc"] : []),
  ];
  // rustfmt orders them by segment.
  const order = (path: string): string => path.replace(/ as .*/, "").replaceAll("::", " ");
  const imports = [...types.imports, ...own]
    .sort((a, b) => (order(a) < order(b) ? -1 : 1))
    .map((path) => `use ${path};`);
  const about = describeInMarkdown(
    document.description ?? (main && !dataOf(main) ? main.description : undefined),
  );
  return joinSections(
    printDocComment(`The lexicon \`${prefix}\`.${about && `\n\n${about}`}`, "//!"),
    printChildModules(module),
    imports,
    constant("The id of this lexicon.", "NSID", prefix),
    ...tokens,
    ...types.items,
  );
}
