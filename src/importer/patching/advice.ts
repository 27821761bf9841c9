import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import { getScript, getNodeText } from "../../library/syntax.js";
import { getNodeName, getDedentedText, type PrintedChange } from "./printed.js";

/** A change as TypeSpec, with a comment on where each part goes. */
export function formatManualInstructions(
  printed: PrintedChange,
  declarations: Map<string, Node>,
): string {
  const parts: string[] = [];
  const helpers = new Set<Node>();
  const show = (instruction: string, node: Node, ending = ""): void => {
    parts.push(`// ${instruction}\n${getDedentedText(node)}${ending}`);
    printed.collectHelpers(node, helpers);
  };
  const { namespace: head } = printed;
  if (getNodeText(head.before) !== getNodeText(head.after))
    show("Give the namespace this comment and these decorators:", head.after);

  for (const [def, { before, after }] of printed.defs) {
    const name = formatDeclarationLocation(declarations.get(def));
    if (!after) parts.push(`// Remove ${name}.`);
    else if (!before) show("Add:", after);
    else if (getTextWithoutFields(before) !== getTextWithoutFields(after) || isReordered(before, after))
      show(`Make ${name} give:`, after);
    else {
      const [old, fresh] = [collectLeafFields(before), collectLeafFields(after)];
      for (const path of old.keys())
        if (!fresh.has(path)) parts.push(`// In ${name}, remove ${path}.`);
      for (const [path, field] of fresh) {
        if (getDedentedText(old.get(path)) !== getDedentedText(field))
          show(
            `In ${name}, ${old.has(path) ? `make ${path}` : path.includes(".") ? `add as ${path}` : "add"}:`,
            field,
            ";",
          );
      }
    }
  }
  return [...parts, ...[...helpers].map((helper) => `// Add:\n${getDedentedText(helper)}`)].join(
    "\n\n",
  );
}

function formatDeclarationLocation(declaration: Node | undefined): string {
  const file = declaration && getScript(declaration)?.file;
  if (!file || !("id" in declaration)) return "the def";
  const { line } = file.getLineAndCharacterOfPosition(declaration.id?.pos ?? 0);
  return `${getNodeName(declaration)} (${file.path.split("/").at(-1)}:${line + 1})`;
}

/** The properties that hold no others, by their path in a declaration. */
function collectLeafFields(node: Node, above = "", found = new Map<string, Node>()): Map<string, Node> {
  if (node.kind === SyntaxKind.ModelProperty && node.value.kind !== SyntaxKind.ModelExpression)
    return found.set(above + node.id.sv, node);
  const isOutput = (child: Node): boolean => "returnType" in node && child === node.returnType;
  const path = node.kind === SyntaxKind.ModelProperty ? `${above}${node.id.sv}.` : above;
  visitChildren(node, (child) => void collectLeafFields(child, isOutput(child) ? "output." : path, found));
  return found;
}

/** All of a declaration but its fields. */
function getTextWithoutFields(node: Node): string {
  const fields = [...collectLeafFields(node).values()];
  return fields
    .reduce((text, field) => text.replace(getNodeText(field), ""), getNodeText(node))
    .replace(/[\s;,]/g, "");
}

function isReordered(before: Node, after: Node): boolean {
  const [old, fresh] = [collectLeafFields(before), collectLeafFields(after)];
  return (
    [...old.keys()].filter((path) => fresh.has(path)).join() !==
    [...fresh.keys()].filter((path) => old.has(path)).join()
  );
}
