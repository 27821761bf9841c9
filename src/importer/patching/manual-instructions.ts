import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import { getNodeText, getScript } from "../../library/ast-helpers.js";
import {
  getDedentedText,
  getNodeName,
  type PrintedChange,
  type PrintedVersions,
} from "./print-before-and-after.js";

interface Step {
  instruction: string;
  code?: Node;
}

/** Formats a change as TypeSpec, with a comment that says where each part goes. */
export function formatManualInstructions(
  printed: PrintedChange,
  declarations: Map<string, Node>,
): string {
  const steps: Step[] = [];
  const { namespace } = printed;
  if (getNodeText(namespace.before) !== getNodeText(namespace.after)) {
    const instruction = "Give the namespace this comment and these decorators:";
    steps.push({ instruction, code: namespace.after });
  }
  for (const [def, versions] of printed.defs) {
    steps.push(...getDefSteps(formatDeclarationLocation(declarations.get(def)), versions));
  }

  const helpers = new Set<Node>();
  for (const { code } of steps) if (code) printed.collectHelpers(code, helpers);
  for (const code of helpers) steps.push({ instruction: "Add:", code });
  return steps.map(formatStep).join("\n\n");
}

function getDefSteps(name: string, { before, after }: PrintedVersions): Step[] {
  if (!after) return [{ instruction: `Remove ${name}.` }];
  if (!before) return [{ instruction: "Add:", code: after }];
  const oldFields = collectLeafFields(before);
  const newFields = collectLeafFields(after);
  if (
    getTextWithoutFields(before) !== getTextWithoutFields(after) ||
    isReordered(oldFields, newFields)
  ) {
    return [{ instruction: `Make ${name} give:`, code: after }];
  }

  const steps: Step[] = [];
  for (const path of oldFields.keys()) {
    if (!newFields.has(path)) steps.push({ instruction: `In ${name}, remove ${path}.` });
  }
  for (const [path, field] of newFields) {
    if (getDedentedText(oldFields.get(path)) === getDedentedText(field)) continue;
    const addAction = path.includes(".") ? `add as ${path}` : "add";
    const action = oldFields.has(path) ? `make ${path}` : addAction;
    steps.push({ instruction: `In ${name}, ${action}:`, code: field });
  }
  return steps;
}

function formatStep({ instruction, code }: Step): string {
  if (!code) return `// ${instruction}`;
  const terminator = code.kind === SyntaxKind.ModelProperty ? ";" : "";
  return `// ${instruction}\n${getDedentedText(code)}${terminator}`;
}

function formatDeclarationLocation(declaration: Node | undefined): string {
  const file = declaration && getScript(declaration)?.file;
  if (!file || !("id" in declaration)) return "the def";
  const { line } = file.getLineAndCharacterOfPosition(declaration.id?.pos ?? 0);
  return `${getNodeName(declaration)} (${file.path.split("/").at(-1)}:${line + 1})`;
}

/** Collects the properties that contain no others, by their path in the declaration. */
function collectLeafFields(
  node: Node,
  prefix = "",
  found = new Map<string, Node>(),
): Map<string, Node> {
  if (node.kind === SyntaxKind.ModelProperty && node.value.kind !== SyntaxKind.ModelExpression)
    return found.set(prefix + node.id.sv, node);
  const isOutput = (child: Node): boolean => "returnType" in node && child === node.returnType;
  const path = node.kind === SyntaxKind.ModelProperty ? `${prefix}${node.id.sv}.` : prefix;
  visitChildren(
    node,
    (child) => void collectLeafFields(child, isOutput(child) ? "output." : path, found),
  );
  return found;
}

function getTextWithoutFields(node: Node): string {
  const fields = [...collectLeafFields(node).values()];
  return fields
    .reduce((text, field) => text.replace(getNodeText(field), ""), getNodeText(node))
    .replace(/[\s;,]/g, "");
}

function isReordered(oldFields: Map<string, Node>, newFields: Map<string, Node>): boolean {
  return (
    [...oldFields.keys()].filter((path) => newFields.has(path)).join() !==
    [...newFields.keys()].filter((path) => oldFields.has(path)).join()
  );
}
