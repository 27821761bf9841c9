import { isTemplateDeclaration } from "@typespec/compiler";
import {
  getNodeAtPosition,
  SyntaxKind,
  type AliasStatementNode,
  type AugmentDecoratorStatementNode,
  type Node,
} from "@typespec/compiler/ast";
import { getEnclosingNamespace, getNodeText } from "../../library/ast-helpers.js";
import { findDecorator } from "../annotations/decorator-usage.js";
import { getDeclaredTypes } from "../declarations/collect-lexicons.js";
import type { Context } from "../lowering-context.js";
import { reportImplicitRanges } from "../types/scalars.js";

/** Reports whatever is in the source but did not reach any document. */
export function reportUnemittedSource(context: Context): void {
  reportGarbledText(context);
  reportGlobalDeclarations(context);
  reportImplicitRanges(context);
  reportUnusedDecorators(context);
  for (const script of context.program.sourceFiles.values()) {
    if (context.isBuiltIn(script.statements[0])) continue;
    for (const statement of flattenStatements(script.statements)) {
      if (statement.kind === SyntaxKind.AliasStatement) reportAliasAsMain(context, statement);
      if (statement.kind === SyntaxKind.AugmentDecoratorStatement)
        reportForeignAugment(context, statement);
    }
  }
}

function flattenStatements(statements: readonly Node[]): Node[] {
  return statements.flatMap((node) =>
    node.kind === SyntaxKind.NamespaceStatement
      ? flattenStatements([node.statements ?? []].flat())
      : node,
  );
}

function reportAliasAsMain(context: Context, alias: AliasStatementNode): void {
  const namespace = /^[Mm]ain$/.test(alias.id.sv)
    ? getEnclosingNamespace(context.program, alias)
    : undefined;
  if (!namespace?.namespace || findDecorator(namespace, "external")) return;
  const hasMain = getDeclaredTypes(context, namespace).some(
    (type) => context.declarations.get(type)?.name === "main",
  );
  if (!hasMain) context.report({ code: "no-effect", messageId: "aliasMain", target: alias.id });
}

/** Lowering reads neither built-in types nor the contents of external defs. */
function reportForeignAugment(context: Context, statement: AugmentDecoratorStatementNode): void {
  if (context.decorators.isAccountedFor(statement)) return;
  const type = context.program.checker.getTypeForNode(statement.targetType);
  const holder = type.kind === "ModelProperty" ? (type.model ?? type) : type;
  const what = `@@${getNodeText(statement.target)}`;
  const isConstraint = /^@@(min|max|format|pattern|default|readOnly|required|closed)/.test(what);
  const isForeign =
    context.isBuiltIn(holder.node) ||
    (isConstraint && context.declarations.get(holder)?.isExternal);
  if (!isForeign || holder.kind === "Namespace") return;
  const format = { what, type: getNodeText(statement.targetType) };
  context.report({ code: "no-effect", messageId: "augment", format, target: statement });
}

/** The compiler reads a file in a legacy code page without complaint, and its accents are lost. */
function reportGarbledText(context: Context): void {
  for (const script of context.program.sourceFiles.values()) {
    const position = script.file.text.indexOf("\uFFFD");
    const target = position === -1 ? undefined : getNodeAtPosition(script, position);
    if (!target) continue;
    // Generated externals only repeat what someone else's JSON holds.
    const namespace = getEnclosingNamespace(context.program, target);
    if (!namespace || !findDecorator(namespace, "external"))
      context.report({ code: "not-utf8", target });
  }
}

/** A declaration outside any namespace is useful only as a helper for one inside a namespace. */
function reportGlobalDeclarations(context: Context): void {
  for (const type of getDeclaredTypes(context, context.program.getGlobalNamespaceType())) {
    const isHelper =
      type.kind === "Scalar" || findDecorator(type, "inline") || isTemplateDeclaration(type);
    if (isHelper || context.decorators.isTracked(type) || context.declarations.has(type)) continue;
    const report = { format: { type: type.name ?? "" }, target: type };
    if (
      type.kind === "Operation" ||
      findDecorator(type, "rec") ||
      findDecorator(type, "permissionSet")
    ) {
      context.report({ code: "not-emitted", messageId: "primary", ...report });
    } else {
      context.report({ code: "no-effect", messageId: "unused", ...report });
    }
  }
}

function reportUnusedDecorators(context: Context): void {
  for (const { node } of context.decorators.findUnused()) {
    if (!node || context.isBuiltIn(node)) continue;
    const what = `@${getNodeText(node.target)}`;
    if (/^@(TypeSpec\.)?example$/.test(what))
      context.report({ code: "no-effect", messageId: "example", target: node });
    else context.report({ code: "no-effect", format: { what }, target: node });
  }
}
