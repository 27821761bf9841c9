import {
  getSourceLocation,
  printIdentifier,
  type CodeFix,
  type CodeFixContext,
  type CodeFixEdit,
  type Enum,
  type SourceLocation,
} from "@typespec/compiler";
import {
  SyntaxKind,
  type ModelPropertyNode,
  type Node,
  type UnionStatementNode,
} from "@typespec/compiler/ast";
import { getNodeText, quote } from "./ast-helpers.js";

/** The edits are computed only when a fix is chosen, since most never are. */
function createFix(
  id: string,
  label: string,
  edits: (edit: CodeFixContext) => CodeFixEdit[],
): CodeFix {
  return { id, label, fix: edits };
}

/** Where a declaration starts, after its doc comments and directives. */
function getDeclarationStart(node: Node): SourceLocation {
  const location = getSourceLocation(node);
  const preamble = [...(node.docs ?? []), ...(node.directives ?? [])];
  const from = Math.max(node.pos, ...preamble.map(({ end }) => end));
  const blank = /^(\s|\/\/.*)*/.exec(location.file.text.slice(from))?.[0] ?? "";
  return { ...location, pos: from + blank.length };
}

function getIndent({ file, pos }: SourceLocation): string {
  return /^[ \t]*/.exec(file.text.slice(file.text.lastIndexOf("\n", pos) + 1))?.[0] ?? "";
}

function getIndentedNewline(location: SourceLocation): string {
  return (location.file.text.includes("\r\n") ? "\r\n" : "\n") + getIndent(location);
}

function withTrailingSpace(node: Node): SourceLocation {
  const location = getSourceLocation(node);
  const space = /^\s*/.exec(location.file.text.slice(node.end))?.[0] ?? "";
  return { ...location, end: node.end + space.length };
}

export function addDecorator(node: Node, name: string): CodeFix {
  return createFix(`add-${name}`, `Add @${name}`, (edit) => {
    const start = getDeclarationStart(node);
    const gap = node.kind === SyntaxKind.ModelProperty ? " " : getIndentedNewline(start);
    return [edit.prependText(start, `@${name}${gap}`)];
  });
}

export function removeDecorator(decorator: Node, name: string): CodeFix {
  return createFix(`remove-${name}`, `Remove @${name}`, (edit) => [
    edit.replaceText(withTrailingSpace(decorator), ""),
  ]);
}

export function makeOptional(property: ModelPropertyNode): CodeFix {
  return createFix("make-optional", "Make optional", (edit) => [
    edit.appendText(getSourceLocation(property.id), "?"),
  ]);
}

export function removeQuestionMark(property: ModelPropertyNode): CodeFix {
  return createFix("remove-optional", "Remove the ?", (edit) => {
    const location = getSourceLocation(property);
    const pos = location.file.text.indexOf("?", property.id.end);
    return [edit.replaceText({ ...location, pos, end: pos + 1 }, "")];
  });
}

export function addStringMember(union: Node): CodeFix {
  return createFix("add-string", "Add | string", (edit) => {
    if (union.kind === SyntaxKind.UnionStatement) return [appendVariant(edit, union)];
    // The union's own range includes any parentheses around it.
    const last = union.kind === SyntaxKind.UnionExpression ? union.options.at(-1) : undefined;
    return [edit.appendText(getSourceLocation(last ?? union), " | string")];
  });
}

function appendVariant(edit: CodeFixContext, union: UnionStatementNode): CodeFixEdit {
  const last = getSourceLocation(union.options.at(-1) ?? union);
  const gap = /\{[\r\n]/.test(getNodeText(union)) ? getIndentedNewline(last) : " ";
  return edit.appendText(last, `,${gap}string`);
}

export function replaceString(literal: Node, text: string): CodeFix {
  return createFix("replace-string", `Change to ${quote(text)}`, (edit) => [
    edit.replaceText(getSourceLocation(literal), quote(text)),
  ]);
}

export function replaceRange(range: SourceLocation, text: string): CodeFix {
  return createFix("replace-name", `Change to ${text}`, (edit) => [edit.replaceText(range, text)]);
}

export function renameIdentifier(identifier: Node, name: string): CodeFix {
  return replaceRange(
    getSourceLocation(identifier),
    // Here `unknown` means the keyword, which backticks would turn into an ordinary name.
    printIdentifier(name, "allow-reserved").replace("`unknown`", "unknown"),
  );
}

export function prefixGlobal(reference: Node, prefix: string): CodeFix {
  return createFix("prefix-global", `Write ${prefix}.${getNodeText(reference)}`, (edit) => [
    edit.prependText(getSourceLocation(reference), `${prefix}.`),
  ]);
}

/** Members keep their comments and their names, so `Color.red` still resolves. */
export function enumToUnion(type: Enum): CodeFix[] {
  const { node } = type;
  const members = [...type.members.values()];
  const numberCount = members.filter((member) => typeof member.value === "number").length;
  const isPlain = node?.members.every((member) => member.kind === SyntaxKind.EnumMember);
  const last = node?.members.at(-1);
  if (!node || !last || !isPlain || (numberCount > 0 && numberCount < members.length)) return [];

  const edits = (edit: CodeFixContext): CodeFixEdit[] => {
    const location = getSourceLocation(node);
    const pos = location.file.text.lastIndexOf("enum", node.id.pos - "enum".length);
    const keyword = numberCount
      ? `@closed${getIndentedNewline({ ...location, pos })}union`
      : "union";
    const gap = getNodeText(node).includes("\n")
      ? getIndentedNewline(getSourceLocation(last))
      : " ";
    const variants = members.flatMap(({ name, value, node: member }) => {
      if (!member) return [];
      const literal = typeof value === "number" ? String(value) : quote(value ?? name);
      const stringVariant = member === last && !numberCount ? `,${gap}string` : "";
      const range = { ...getSourceLocation(member), pos: member.id.pos };
      return [edit.replaceText(range, `${printIdentifier(name)}: ${literal}${stringVariant}`)];
    });
    return [edit.replaceText({ ...location, pos, end: pos + "enum".length }, keyword), ...variants];
  };
  return [createFix("enum-to-union", "Turn the enum into a union", edits)];
}

/** Moves a type expression into a model of its own, declared after `statement`. */
export function extractModel(expression: Node, statement: Node, name: string): CodeFix {
  return createFix("extract-model", `Give it a def of its own: model ${name}`, (edit) => {
    const newline = getIndentedNewline(getDeclarationStart(statement));
    const indent = getIndent(getSourceLocation(expression));
    const body = getNodeText(expression)
      .replace(/^\((.*)\)$/s, "$1")
      .replace(new RegExp(`\\r?\\n${indent}`, "g"), newline);
    const declaration =
      expression.kind === SyntaxKind.ModelExpression
        ? `model ${name} ${body}`
        : `model ${name} is ${body};`;
    const blank = newline.replace(/[ \t]/g, "");
    return [
      edit.replaceText(getSourceLocation(expression), name),
      edit.appendText(getSourceLocation(statement), `${blank}${newline}${declaration}`),
    ];
  });
}
