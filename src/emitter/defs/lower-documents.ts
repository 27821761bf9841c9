import type { Namespace } from "@typespec/compiler";
import { setKey } from "../../common/json.js";
import type { Def, LexiconDocument } from "../../lexicon/types.js";
import { findMember } from "../../library/namespace-lookup.js";
import { toNumber } from "../annotations/decorator-usage.js";
import { createNamespaceDescriber, setDescription } from "../annotations/descriptions.js";
import {
  applyExtensions,
  collectExtensions,
  type Override,
} from "../annotations/extension-decorator.js";
import { checkSafeInteger } from "../annotations/limit-decorators.js";
import type { Context, Declaration, Extension, LexiconNamespace } from "../lowering-context.js";
import { reportIgnoredFields } from "../types/arrays-blobs-and-inline-models.js";
import { lowerDef } from "./lower-def.js";

export interface DraftDocument {
  document: LexiconDocument;
  overrides: Override[];
  /** A def was left out because it has an error. */
  isPartial: boolean;
}

interface LexiconInProgress {
  lexicon: LexiconNamespace;
  defs: Map<Declaration, Def | undefined>;
  extensions: Extension[];
}

/** Lowers each lexicon to a document, leaving out the parts that have errors. */
export function lowerDocuments(context: Context, lexicons: LexiconNamespace[]): DraftDocument[] {
  const states = lexicons.map(
    (lexicon): LexiconInProgress => ({ lexicon, defs: new Map(), extensions: [] }),
  );
  // An error model becomes a def once something refers to it, and may refer to more of them.
  let hasProgressed: boolean;
  do {
    hasProgressed = false;
    for (const state of states) {
      if (lowerPendingDefs(context, state)) hasProgressed = true;
    }
  } while (hasProgressed);

  reportCaseClashes(context, lexicons);
  const describeNamespace = createNamespaceDescriber(context);
  return states.flatMap((state) => assembleDocument(context, state, describeNamespace) ?? []);
}

function lowerPendingDefs(
  context: Context,
  { lexicon, defs, extensions }: LexiconInProgress,
): boolean {
  const pending = lexicon.declarations.filter((each) => !each.isErrorOnly && !defs.has(each));
  context.beginLexicon(lexicon.nsid);
  for (const declaration of pending) defs.set(declaration, lowerDef(context, declaration));
  extensions.push(...context.extensions.splice(0));
  return pending.length > 0;
}

function assembleDocument(
  context: Context,
  { lexicon, defs, extensions }: LexiconInProgress,
  describeNamespace: (namespace: Namespace) => string | undefined,
): DraftDocument | undefined {
  const { nsid, namespace } = lexicon;
  const declarationsByName = indexDefsByName(context, lexicon);
  const hasMain = declarationsByName.has("main");
  const noMain = !hasMain && context.decorators.take(namespace, "noMain");
  // A misnamed record or method has its own error, with the same fix.
  const isOnlyDefInvalid = defs.size === 1 && [...defs.values()].includes(undefined);
  // A namespace that holds only shared scalars, templates and errors is not a lexicon.
  const hasOnlyHelpers =
    declarationsByName.size === 0 &&
    !findMember(namespace, "Main") &&
    !findMember(namespace, "main");
  if (!hasMain && !noMain && !nsid.endsWith(".defs") && !isOnlyDefInvalid && !hasOnlyHelpers) {
    context.report({ code: "missing-main", format: { nsid }, target: namespace });
  }
  if (declarationsByName.size === 0 && !lexicon.isEmpty) return undefined;

  const document = { lexicon: 1, id: nsid } as LexiconDocument;
  const revision = context.decorators.take(namespace, "revision");
  const number = toNumber(revision?.args[0]?.jsValue);
  if (number !== undefined && checkSafeInteger(context, number, revision?.node ?? namespace)) {
    document.revision = number;
  }
  setDescription(document, describeNamespace(namespace));
  document.defs = {};
  for (const name of new Set(["main", ...declarationsByName.keys()])) {
    const declaration = declarationsByName.get(name);
    const def = declaration && defs.get(declaration);
    if (def) setKey(document.defs, name, def);
  }
  context.origins.setOwner(document, namespace);
  collectExtensions(context, document, namespace);
  const overrides = applyExtensions(context, document, [
    ...extensions,
    ...context.extensions.splice(0),
  ]);
  return {
    document,
    overrides,
    isPartial: Object.keys(document.defs).length < declarationsByName.size,
  };
}

function indexDefsByName(
  context: Context,
  { declarations }: LexiconNamespace,
): Map<string, Declaration> {
  const declarationsByName = new Map<string, Declaration>();
  for (const declaration of declarations) {
    const { name, type, isErrorOnly } = declaration;
    const first = declarationsByName.get(name)?.type;
    if (isErrorOnly) {
      if (type.kind === "Model") reportIgnoredFields(context, type, "An error");
    } else if (first) {
      const format = { name, first: first.name ?? "", second: type.name ?? "" };
      context.report({ code: "duplicate-def", format, target: type });
    } else {
      declarationsByName.set(name, declaration);
    }
  }
  return declarationsByName;
}

function reportCaseClashes(context: Context, lexicons: LexiconNamespace[]): void {
  const files = new Map<string, string>();
  for (const { nsid, namespace: target } of lexicons) {
    const first = files.get(nsid.toLowerCase());
    files.set(nsid.toLowerCase(), nsid);
    if (first !== undefined)
      context.report({ code: "duplicate-nsid", format: { first, second: nsid }, target });
  }
}
