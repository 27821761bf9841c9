import type { Namespace } from "@typespec/compiler";
import { setKey } from "../../common/json.js";
import type { Def, LexiconDocument } from "../../lexicon/types.js";
import { memberOf } from "../../library/hints/scopes.js";
import { describe, namespaceDescriber } from "../annotations/descriptions.js";
import { applyExtensions, collectExtensions, type Override } from "../annotations/extensions.js";
import { toNumber } from "../annotations/ledger.js";
import { isWritable } from "../annotations/limits.js";
import type { Context, Declaration, Extension, Lexicon } from "../context.js";
import { warnOfFields } from "../types/models.js";
import { lowerDef } from "./def.js";

export interface Draft {
  document: LexiconDocument;
  overrides: Override[];
  /** Some def is left out, because it has an error. */
  isPartial: boolean;
}

interface Work {
  lexicon: Lexicon;
  defs: Map<Declaration, Def | undefined>;
  extensions: Extension[];
}

/** One document for each lexicon, without the parts that have errors. */
export function lowerDocuments(context: Context, lexicons: Lexicon[]): Draft[] {
  const works = lexicons.map((lexicon): Work => ({ lexicon, defs: new Map(), extensions: [] }));
  // An error model becomes a def once something refers to it, and may refer to more of them.
  while (works.filter((work) => lowerPending(context, work)).length);

  reportCaseClashes(context, lexicons);
  const descriptionOf = namespaceDescriber(context);
  return works.flatMap((work) => assemble(context, work, descriptionOf) ?? []);
}

function lowerPending(context: Context, { lexicon, defs, extensions }: Work): boolean {
  const pending = lexicon.declarations.filter((each) => !each.isErrorOnly && !defs.has(each));
  context.beginLexicon(lexicon.nsid);
  for (const declaration of pending) defs.set(declaration, lowerDef(context, declaration));
  extensions.push(...context.extensions.splice(0));
  return pending.length > 0;
}

function assemble(
  context: Context,
  { lexicon, defs, extensions }: Work,
  descriptionOf: (namespace: Namespace) => string | undefined,
): Draft | undefined {
  const { nsid, namespace } = lexicon;
  const named = nameDefs(context, lexicon);
  const noMain = !named.has("main") && context.decorators.take(namespace, "noMain");
  // A record or a method under another name has its own error, whose remedy is the same.
  const isExplained = [...defs].some(([, def]) => !def) && defs.size === 1;
  // A namespace of scalars, templates and errors for others to use is no lexicon.
  const isHelpers =
    named.size === 0 && !memberOf(namespace, "Main") && !memberOf(namespace, "main");
  if (!named.has("main") && !noMain && !nsid.endsWith(".defs") && !isExplained && !isHelpers) {
    context.report({ code: "missing-main", format: { nsid }, target: namespace });
  }
  if (named.size === 0 && !lexicon.isEmpty) return undefined;

  const document = { lexicon: 1, id: nsid } as LexiconDocument;
  const revision = context.decorators.take(namespace, "revision");
  const number = toNumber(revision?.args[0]?.jsValue);
  if (number !== undefined && isWritable(context, number, revision?.node ?? namespace)) {
    document.revision = number;
  }
  describe(document, descriptionOf(namespace)).defs = {};
  for (const name of new Set(["main", ...named.keys()])) {
    const declaration = named.get(name);
    const def = declaration && defs.get(declaration);
    if (def) setKey(document.defs, name, def);
  }
  context.origins.setOwner(document, namespace);
  collectExtensions(context, document, namespace);
  const overrides = applyExtensions(context, document, [
    ...extensions,
    ...context.extensions.splice(0),
  ]);
  return { document, overrides, isPartial: Object.keys(document.defs).length < named.size };
}

function nameDefs(context: Context, { declarations }: Lexicon): Map<string, Declaration> {
  const named = new Map<string, Declaration>();
  for (const declaration of declarations) {
    const { name, type, isErrorOnly } = declaration;
    const first = named.get(name)?.type;
    if (isErrorOnly) {
      if (type.kind === "Model") warnOfFields(context, type, "An error");
    } else if (first) {
      const format = { name, first: first.name ?? "", second: type.name ?? "" };
      context.report({ code: "duplicate-def", format, target: type });
    } else {
      named.set(name, declaration);
    }
  }
  return named;
}

function reportCaseClashes(context: Context, lexicons: Lexicon[]): void {
  const files = new Map<string, string>();
  for (const { nsid, namespace: target } of lexicons) {
    const first = files.get(nsid.toLowerCase());
    files.set(nsid.toLowerCase(), nsid);
    if (first !== undefined)
      context.report({ code: "duplicate-nsid", format: { first, second: nsid }, target });
  }
}
