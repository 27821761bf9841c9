import {
  getLocationContext,
  isTemplateDeclaration,
  type DecoratorApplication,
  type Namespace,
  type Type,
} from "@typespec/compiler";
import { parseRef } from "../../lexicon/refs.js";
import { getNamespaceStatement, getScript } from "../../library/ast-helpers.js";
import { toDefName } from "../../library/library-names.js";
import { enumToUnion } from "../../library/quick-fixes.js";
import {
  findDecorator,
  findDecorators,
  getStringArgument,
} from "../annotations/decorator-usage.js";
import { getTypeArguments } from "../annotations/type-list-arguments.js";
import type { Context, Declaration, DeclaredType, LexiconNamespace } from "../lowering-context.js";

/** Finds the namespaces that are lexicons, and records each def in `context.declarations`. */
export function collectLexicons(context: Context): LexiconNamespace[] {
  const lexicons: LexiconNamespace[] = [];
  const fileOrder = new Map([...context.program.sourceFiles.values()].map((file, i) => [file, i]));
  const getSourceOrder = ({ node }: Type): number => {
    const script = node && getScript(node);
    return script ? (fileOrder.get(script) ?? 0) * 2 ** 32 + node.pos : 0;
  };

  const visit = (namespace: Namespace, path: string, isInsideExternal: boolean): void => {
    const isExternal = takeExternal(context, namespace) || isInsideExternal;
    const types = getDeclaredTypes(context, namespace).sort(
      (a, b) => getSourceOrder(a) - getSourceOrder(b),
    );
    const isLexicon = types.length > 0 || findDecorator(namespace, "noMain");
    const id = isLexicon ? context.decorators.take(namespace, "lexiconId") : undefined;
    const nsid = getStringArgument(id) ?? path;
    const declarations = types.flatMap(
      (type) => registerDeclaration(context, type, nsid, isExternal) ?? [],
    );

    if (!isExternal) {
      context.decorators.track(namespace);
      reportEnumsAndInterfaces(context, namespace);
      const isOwn = (type: DeclaredType): boolean => !context.declarations.get(type)?.isExternal;
      const isEmpty = !types.some(isOwn);
      // Published JSON has lexicons with no defs, and @noMain alone is how to keep one.
      if (path !== "" && (!isEmpty || findDecorator(namespace, "noMain"))) {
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
  reportGlobalSegment(context);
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

/** The compiler reads `namespace global.example.a` as `example.a`, but `global` is a real domain. */
function reportGlobalSegment(context: Context): void {
  for (const { namespaces } of context.program.sourceFiles.values()) {
    for (const node of namespaces.filter(({ id }) => id.sv === "global")) {
      if (getNamespaceStatement(node)) continue;
      const message = `To TypeSpec, a first segment "global" means no segment at all. Name it global_, and give the NSID with @lexiconId.`;
      context.report({ code: "invalid-nsid", format: { message }, target: node.id });
    }
  }
}

/** False for what the compiler, this library and TypeSpec's own libraries declare. */
function isUserDeclared(context: Context, type: Type & { namespace?: Namespace }): boolean {
  let root = type.namespace;
  while (root?.namespace?.namespace) root = root.namespace;
  if (root?.name !== "TypeSpec") return !context.isBuiltIn(type.node);
  return getLocationContext(context.program, type).type === "project";
}

export function getDeclaredTypes(context: Context, namespace: Namespace): DeclaredType[] {
  const { models, unions, scalars, operations } = namespace;
  const all = [...models.values(), ...unions.values(), ...scalars.values(), ...operations.values()];
  return all.filter((type) => isUserDeclared(context, type));
}

function reportEnumsAndInterfaces(context: Context, { enums, interfaces }: Namespace): void {
  for (const type of [...enums.values(), ...interfaces.values()]) {
    if (!isUserDeclared(context, type)) continue;
    context.rejectedTypes.add(type);
    context.report({
      code: "unsupported-type",
      messageId: type.kind === "Enum" ? "enum" : "interface",
      format: { type: type.name },
      target: type,
      codefixes: type.kind === "Enum" ? enumToUnion(type) : [],
    });
  }
}

function registerDeclaration(
  context: Context,
  type: DeclaredType,
  nsid: string,
  isInsideExternal: boolean,
): Declaration | undefined {
  if (isTemplateDeclaration(type)) return undefined;
  const { decorators } = context;
  const def = decorators.takeOwn(type, "def");
  const external = decorators.takeOwn(type, "external");
  const inline = type.kind === "Operation" ? undefined : decorators.takeOwn(type, "inline");
  if (inline) {
    reportConflict(context, inline, def ?? external ?? findDecorator(type, "token"));
    return undefined;
  }
  if (type.kind === "Scalar" && !def && !external) return undefined;

  const exactRef = getStringArgument(external);
  if (nsid === "" && exactRef === undefined) return undefined;
  const name = getStringArgument(def) ?? toDefName(type.name ?? "");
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
    for (const item of getTypeArguments(findDecorators(type, "errors"))) {
      const error = context.declarations.get(item.type);
      if (!error || error.name === "main") continue;
      error.isErrorOnly = !findDecorator(error.type, "def") && !findDecorator(error.type, "token");
    }
  }
}
