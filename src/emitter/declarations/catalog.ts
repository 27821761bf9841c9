import {
  getLocationContext,
  isTemplateDeclaration,
  type DecoratorApplication,
  type Namespace,
  type Type,
} from "@typespec/compiler";
import { parseRef } from "../../lexicon/refs.js";
import { defNameOf } from "../../library/names.js";
import { enumToUnion } from "../../library/quick-fixes.js";
import { enclosingStatement, scriptOf } from "../../library/syntax.js";
import { peek, peekAll, stringArgument } from "../annotations/ledger.js";
import { errorsListedBy } from "../annotations/lists.js";
import type { Context, Declaration, Declared, Lexicon } from "../context.js";

/** Finds the namespaces that are lexicons, and fills in which declaration is which def. */
export function buildCatalog(context: Context): Lexicon[] {
  const lexicons: Lexicon[] = [];
  const fileOrder = new Map([...context.program.sourceFiles.values()].map((file, i) => [file, i]));
  const rank = ({ node }: Type): number => {
    const script = node && scriptOf(node);
    return script ? (fileOrder.get(script) ?? 0) * 2 ** 32 + node.pos : 0;
  };

  const visit = (namespace: Namespace, path: string, isInsideExternal: boolean): void => {
    const isExternal = takeExternal(context, namespace) || isInsideExternal;
    const types = declaredIn(context, namespace).sort((a, b) => rank(a) - rank(b));
    const isLexicon = types.length > 0 || peek(namespace, "noMain");
    const id = isLexicon ? context.decorators.take(namespace, "lexiconId") : undefined;
    const nsid = stringArgument(id) ?? path;
    const declarations = types.flatMap((type) => declare(context, type, nsid, isExternal) ?? []);

    if (!isExternal) {
      context.decorators.see(namespace);
      refuseUnsupported(context, namespace);
      const isOwn = (type: Declared): boolean => !context.declarations.get(type)?.isExternal;
      const isEmpty = !types.some(isOwn);
      // Published JSON has lexicons with no defs, and @noMain alone is how to keep one.
      if (path !== "" && (!isEmpty || peek(namespace, "noMain"))) {
        const own = declarations.filter((each) => !each.isExternal);
        lexicons.push({ nsid, namespace, declarations: own, isEmpty });
      }
    }
    for (const child of namespace.namespaces.values()) {
      if (child !== namespace)
        visit(child, path ? `${path}.${child.name}` : child.name, isExternal);
    }
  };
  visit(context.program.getGlobalNamespaceType(), "", false);
  refuseGlobalSegment(context);
  markErrorModels(context);
  return lexicons;
}

function takeExternal(context: Context, namespace: Namespace): boolean {
  const applications = context.decorators.takeAll(namespace, "external");
  for (const { args } of applications) {
    const target = args[0]?.node;
    if (target)
      context.report({ code: "no-effect", format: { what: "A namespace's ref" }, target });
  }
  return applications.length > 0;
}

/** `namespace global.example.a` is just `example.a` to the compiler, though `global` is a real domain. */
function refuseGlobalSegment(context: Context): void {
  for (const { namespaces } of context.program.sourceFiles.values()) {
    for (const node of namespaces.filter(({ id }) => id.sv === "global")) {
      if (enclosingStatement(node)) continue;
      const message = `To TypeSpec, a first segment "global" means no segment at all. Name it global_, and give the NSID with @lexiconId.`;
      context.report({ code: "invalid-nsid", format: { message }, target: node.id });
    }
  }
}

/** Leaves out what the compiler, this library and TypeSpec's own libraries declare. */
function isUsers(context: Context, type: Type & { namespace?: Namespace }): boolean {
  let root = type.namespace;
  while (root?.namespace?.namespace) root = root.namespace;
  if (root?.name !== "TypeSpec") return !context.isBuiltIn(type.node);
  return getLocationContext(context.program, type).type === "project";
}

export function declaredIn(context: Context, namespace: Namespace): Declared[] {
  const { models, unions, scalars, operations } = namespace;
  const all = [...models.values(), ...unions.values(), ...scalars.values(), ...operations.values()];
  return all.filter((type) => isUsers(context, type));
}

function refuseUnsupported(context: Context, { enums, interfaces }: Namespace): void {
  for (const type of [...enums.values(), ...interfaces.values()]) {
    if (!isUsers(context, type)) continue;
    context.refused.add(type);
    context.report({
      code: "unsupported-type",
      messageId: type.kind === "Enum" ? "enum" : "interface",
      format: { type: type.name },
      target: type,
      codefixes: type.kind === "Enum" ? enumToUnion(type) : [],
    });
  }
}

function declare(
  context: Context,
  type: Declared,
  nsid: string,
  isInsideExternal: boolean,
): Declaration | undefined {
  if (isTemplateDeclaration(type)) return undefined;
  const { decorators } = context;
  const def = decorators.takeOwn(type, "def");
  const external = decorators.takeOwn(type, "external");
  const inline = type.kind === "Operation" ? undefined : decorators.takeOwn(type, "inline");
  if (inline) {
    reportConflict(context, inline, def ?? external ?? peek(type, "token"));
    return undefined;
  }
  if (type.kind === "Scalar" && !def && !external) return undefined;

  const exactRef = stringArgument(external);
  if (nsid === "" && exactRef === undefined) return undefined;
  const name = stringArgument(def) ?? defNameOf(type.name ?? "");
  const declaration: Declaration = {
    ...(exactRef === undefined ? { nsid, name } : parseRef(exactRef, nsid)),
    type,
    isExternal: isInsideExternal || external !== undefined,
    exactRef,
  };
  context.declarations.set(type, declaration);
  return declaration;
}

export function reportConflict(
  context: Context,
  first: DecoratorApplication | undefined,
  second: DecoratorApplication | undefined,
): void {
  if (!first?.node || !second) return;
  const format = { first: first.definition?.name ?? "", second: second.definition?.name ?? "" };
  context.report({ code: "conflicting-decorators", format, target: first.node });
}

function markErrorModels(context: Context): void {
  for (const { type } of context.declarations.values()) {
    if (type.kind !== "Operation") continue;
    for (const listed of errorsListedBy(peekAll(type, "errors"))) {
      const error = context.declarations.get(listed.type);
      if (!error || error.name === "main") continue;
      error.isErrorOnly = !peek(error.type, "def") && !peek(error.type, "token");
    }
  }
}
