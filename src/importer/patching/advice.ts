import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import { scriptOf, textOf } from "../../library/syntax.js";
import { nameOf, printedText, type PrintedChange } from "./printed.js";

/** A change as TypeSpec, with a comment on where each part goes. */
export function describeNeededChange(
  printed: PrintedChange,
  declarations: Map<string, Node>,
): string {
  const parts: string[] = [];
  const helpers = new Set<Node>();
  const show = (instruction: string, node: Node, ending = ""): void => {
    parts.push(`// ${instruction}\n${printedText(node)}${ending}`);
    printed.helpersOf(node, helpers);
  };
  const { head } = printed;
  if (textOf(head.before) !== textOf(head.after))
    show("Give the namespace this comment and these decorators:", head.after);

  for (const [def, { before, after }] of printed.defs) {
    const name = placeOf(declarations.get(def));
    if (!after) parts.push(`// Remove ${name}.`);
    else if (!before) show("Add:", after);
    else if (outlineOf(before) !== outlineOf(after) || isReordered(before, after))
      show(`Make ${name} give:`, after);
    else {
      const [old, fresh] = [fieldsOf(before), fieldsOf(after)];
      for (const path of old.keys())
        if (!fresh.has(path)) parts.push(`// In ${name}, remove ${path}.`);
      for (const [path, field] of fresh) {
        if (printedText(old.get(path)) !== printedText(field))
          show(
            `In ${name}, ${old.has(path) ? `make ${path}` : path.includes(".") ? `add as ${path}` : "add"}:`,
            field,
            ";",
          );
      }
    }
  }
  return [...parts, ...[...helpers].map((helper) => `// Add:\n${printedText(helper)}`)].join(
    "\n\n",
  );
}

function placeOf(declaration: Node | undefined): string {
  const file = declaration && scriptOf(declaration)?.file;
  if (!file || !("id" in declaration)) return "the def";
  const { line } = file.getLineAndCharacterOfPosition(declaration.id?.pos ?? 0);
  return `${nameOf(declaration)} (${file.path.split("/").at(-1)}:${line + 1})`;
}

/** The properties that hold no others, by their path in a declaration. */
function fieldsOf(node: Node, above = "", found = new Map<string, Node>()): Map<string, Node> {
  if (node.kind === SyntaxKind.ModelProperty && node.value.kind !== SyntaxKind.ModelExpression)
    return found.set(above + node.id.sv, node);
  const isOutput = (child: Node): boolean => "returnType" in node && child === node.returnType;
  const path = node.kind === SyntaxKind.ModelProperty ? `${above}${node.id.sv}.` : above;
  visitChildren(node, (child) => void fieldsOf(child, isOutput(child) ? "output." : path, found));
  return found;
}

/** All of a declaration but its fields. */
function outlineOf(node: Node): string {
  const fields = [...fieldsOf(node).values()];
  return fields
    .reduce((text, field) => text.replace(textOf(field), ""), textOf(node))
    .replace(/[\s;,]/g, "");
}

function isReordered(before: Node, after: Node): boolean {
  const [old, fresh] = [fieldsOf(before), fieldsOf(after)];
  return (
    [...old.keys()].filter((path) => fresh.has(path)).join() !==
    [...fresh.keys()].filter((path) => old.has(path)).join()
  );
}
