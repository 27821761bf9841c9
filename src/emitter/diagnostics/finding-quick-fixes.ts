import type { CodeFix, DiagnosticTarget, Model, Namespace } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import type { Finding } from "../../lexicon/findings.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import {
  findAncestor,
  getEnclosingNamespace,
  getNodeText,
  isNode,
} from "../../library/ast-helpers.js";
import { toModelName } from "../../library/library-names.js";
import { extractModel, removeDecorator, replaceString } from "../../library/quick-fixes.js";
import { findDecorator } from "../annotations/decorator-usage.js";
import type { Context } from "../lowering-context.js";

/** The quick fixes for a finding about a document, given the source that it points at. */
export function getQuickFixes(
  context: Context,
  finding: Finding,
  target: DiagnosticTarget,
): CodeFix[] {
  if (!isNode(target)) return [];
  if (finding.code === "record-key" && target.kind === SyntaxKind.StringLiteral) {
    const isKey = hasFormat(target.value, "record-key") && !target.value.startsWith("literal:");
    return isKey ? [replaceString(target, `literal:${target.value}`)] : [];
  }
  const type = context.origins.get(finding.node)?.type;
  if (finding.code !== "nested-type" || type?.kind !== "Model") return [];
  const options = target.kind === SyntaxKind.UnionExpression ? target.options : [target];
  const expression = options.find((option) => getNodeText(option) !== "null");
  return expression ? getExtractDefFixes(context, type, expression) : [];
}

function getExtractDefFixes(context: Context, model: Model, expression: Node): CodeFix[] {
  const inline = model.templateMapper ? undefined : findDecorator(model, "inline")?.node;
  if (inline?.kind === SyntaxKind.DecoratorExpression) return [removeDecorator(inline, "inline")];

  const statement =
    findAncestor(expression, SyntaxKind.ModelStatement) ??
    findAncestor(expression, SyntaxKind.OperationStatement);
  const canMove = expression.kind !== SyntaxKind.IntersectionExpression;
  if (!statement || statement.templateParameters.length > 0 || !canMove) return [];

  const namespace = getEnclosingNamespace(context.program, statement);
  const field = findAncestor(expression, SyntaxKind.ModelProperty)?.id.sv ?? statement.id.sv;
  const suffix = expression.parent?.kind === SyntaxKind.ArrayExpression ? "Item" : "";
  return [
    extractModel(
      expression,
      statement,
      findFreeName(namespace, toModelName(field, "Part") + suffix),
    ),
  ];
}

/** A name that neither clashes with a declaration nor hides one, such as `Blob`. */
function findFreeName(namespace: Namespace | undefined, preferred: string): string {
  const taken = new Set(["main", "array", "record"]);
  for (let scope = namespace; scope; scope = scope.namespace) {
    const { models, unions, scalars, namespaces, operations } = scope;
    for (const names of [models, unions, scalars, namespaces, operations]) {
      for (const name of names.keys()) taken.add(name.toLowerCase());
    }
  }
  let name = preferred;
  for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${preferred}${count}`;
  return name;
}
