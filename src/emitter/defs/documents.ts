import type { Namespace } from "@typespec/compiler";
import { setKey } from "../../common/json.js";
import type { Def, LexiconDocument } from "../../lexicon/types.js";
import { findMember } from "../../library/hints/scopes.js";
import { setDescription, createNamespaceDescriber } from "../annotations/descriptions.js";
import { applyExtensions, collectExtensions, type Override } from "../annotations/extensions.js";
import { toNumber } from "../annotations/ledger.js";
import { checkSafeInteger } from "../annotations/limits.js";
import type { LoweringContext, Declaration, Extension, LexiconNamespace } from "../context.js";
import { reportIgnoredFields } from "../types/models.js";
import { lowerDef } from "./def.js";

export interface DraftDocument {
  document: LexiconDocument;
  overrides: Override[];
  /** Some def is left out, because it has an error. */
  isPartial: boolean;
}

interface LexiconInProgress {
  lexicon: LexiconNamespace;
  defs: Map<Declaration, Def | undefined>;
  extensions: Extension[];
}

/** One document for each lexicon, without the parts that have errors. */
export function lowerDocuments(context: LoweringContext, lexicons: LexiconNamespace[]): DraftDocument[] {
  const works = lexicons.map((lexicon): LexiconInProgress => ({ lexicon, defs: new Map(), extensions: [] }));
  // An error model becomes a def once something refers to it, and may refer to more of them.
  while (works.filter((work) => lowerPendingDefs(context, work)).length);

  reportCaseClashes(context, lexicons);
  const descriptionOf = createNamespaceDescriber(context);
  return works.flatMap((work) => assembleDocument(context, work, descriptionOf) ?? []);
}

function lowerPendingDefs(context: LoweringContext, { lexicon, defs, extensions }: LexiconInProgress): boolean {
  const pending = lexicon.declarations.filter((each) => !each.isErrorOnly && !defs.has(each));
  context.beginLexicon(lexicon.nsid);
  for (const declaration of pending) defs.set(declaration, lowerDef(context, declaration));
  extensions.push(...context.extensions.splice(0));
  return pending.length > 0;
}

function assembleDocument(
  context: LoweringContext,
  { lexicon, defs, extensions }: LexiconInProgress,
  descriptionOf: (namespace: Namespace) => string | undefined,
): DraftDocument | undefined {
  const { nsid, namespace } = lexicon;
  const named = indexDefsByName(context, lexicon);
  const noMain = !named.has("main") && context.decorators.take(namespace, "noMain");
  // A record or a method under another name has its own error, whose remedy is the same.
  const isExplained = [...defs].some(([, def]) => !def) && defs.size === 1;
  // A namespace of scalars, templates and errors for others to use is no lexicon.
  const isHelpers =
    named.size === 0 && !findMember(namespace, "Main") && !findMember(namespace, "main");
  if (!named.has("main") && !noMain && !nsid.endsWith(".defs") && !isExplained && !isHelpers) {
    context.report({ code: "missing-main", format: { nsid }, target: namespace });
  }
  if (named.size === 0 && !lexicon.isEmpty) return undefined;

  const document = { lexicon: 1, id: nsid } as LexiconDocument;
  const revision = context.decorators.take(namespace, "revision");
  const number = toNumber(revision?.args[0]?.jsValue);
  if (number !== undefined && checkSafeInteger(context, number, revision?.node ?? namespace)) {
    document.revision = number;
  }
  setDescription(document, descriptionOf(namespace)).defs = {};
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

function indexDefsByName(context: LoweringContext, { declarations }: LexiconNamespace): Map<string, Declaration> {
  const named = new Map<string, Declaration>();
  for (const declaration of declarations) {
    const { name, type, isErrorOnly } = declaration;
    const first = named.get(name)?.type;
    if (isErrorOnly) {
      if (type.kind === "Model") reportIgnoredFields(context, type, "An error");
    } else if (first) {
      const format = { name, first: first.name ?? "", second: type.name ?? "" };
      context.report({ code: "duplicate-def", format, target: type });
    } else {
      named.set(name, declaration);
    }
  }
  return named;
}

function reportCaseClashes(context: LoweringContext, lexicons: LexiconNamespace[]): void {
  const files = new Map<string, string>();
  for (const { nsid, namespace: target } of lexicons) {
    const first = files.get(nsid.toLowerCase());
    files.set(nsid.toLowerCase(), nsid);
    if (first !== undefined)
      context.report({ code: "duplicate-nsid", format: { first, second: nsid }, target });
  }
}
