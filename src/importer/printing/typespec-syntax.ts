import { printIdentifier } from "@typespec/compiler";
import { parse } from "@typespec/compiler/ast";
import type { Json } from "../../common/json.js";
import { parseDocComment } from "../../emitter/annotations/parse-doc-comment.js";
import { quote } from "../../library/ast-helpers.js";

function indent(text: string): string {
  return text.replace(/^(?=[^\n])|(?<=\n)(?=[^\n])/g, "  ");
}

export function printBlock(open: string, body: string, close: string): string {
  return body ? `${open}\n${indent(body)}\n${close}` : open + close;
}

/** Joins members with line breaks, and puts blank lines around multi-line ones. */
export function joinMembers(members: string[]): string {
  const isMultiline = (index: number): boolean => members[index]?.includes("\n") ?? false;
  return members
    .map((each, i) => (i && (isMultiline(i) || isMultiline(i - 1)) ? `\n${each}` : each))
    .join("\n");
}

/** Identifiers are Unicode-normalised and cannot be empty, so some names must stay in quotes. */
export function needsQuotes(name: string): boolean {
  return name === "" || name !== name.normalize("NFC");
}

export function printPropertyName(name: string): string {
  return needsQuotes(name) ? quote(name) : printIdentifier(name, "allow-reserved");
}

export function printValue(value: Json): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return `#[${value.map(printValue).join(", ")}]`;
  if (typeof value !== "object" || value === null) return String(value);
  const entries = Object.entries(value).map(
    ([key, each]) => `${printIdentifier(key) || "``"}: ${printValue(each)}`,
  );
  return entries.length ? `#{ ${entries.join(", ")} }` : "#{}";
}

/** Prints a decorator, or nothing if its first argument is undefined. */
export function printDecorator(name: string, ...values: (Json | undefined)[]): string[] {
  const [first] = values;
  const args = values.filter((value) => value !== undefined);
  return first === undefined ? [] : [`@${name}(${args.map(printValue).join(", ")})`];
}

/** Prints descriptions as a doc comment if one can hold them exactly, and otherwise as decorators. */
export function printDoc(description: string | undefined, returns?: string): string[] {
  const toCommentText = (text: string | undefined, tag: string): string | undefined =>
    text && fitsComment(text, tag) ? tag + escapeAtSigns(text) : undefined;
  const mainText = toCommentText(description, "");
  const returnsText = toCommentText(returns, "@returns ");
  const text = [mainText, returnsText].filter((part) => part !== undefined).join("\n");
  return [
    ...(text ? [toComment(text)] : []),
    ...(mainText ? [] : printDecorator("doc", description || undefined)),
    ...(returnsText ? [] : printDecorator("returnsDoc", returns || undefined)),
  ];
}

function toComment(text: string): string {
  if (!text.includes("\n")) return `/** ${text} */`;
  return ["/**", ...text.split("\n").map((line) => (line ? ` * ${line}` : " *")), " */"].join("\n");
}

/** Editors cut a hover at a bare `@`. In code spans it is plain text already. */
function escapeAtSigns(text: string): string {
  return text.replace(/```[^]*?```|`[^`\n]*`|@/g, (match) => (match === "@" ? "\\@" : match));
}

function fitsComment(text: string, tag: string): boolean {
  // The formatter trims lines, and an open fence would swallow a tag that follows.
  const hasOpenFence = text.split("```").length % 2 === 0;
  if (/\*\/|\r|[^\S\n](\n|$)|^\s/.test(text) || hasOpenFence) return false;
  if (!/[@`\\\n]|\P{ASCII}$|^\P{ASCII}/u.test(text)) return true;

  // For anything else, check that the comment parses back to the same text.
  const source = `${toComment(tag + escapeAtSigns(text))} op a(): void;`;
  const { statements, parseDiagnostics } = parse(source, { docs: true });
  const doc = statements[0]?.docs?.[0];
  if (!doc || parseDiagnostics.length > 0) return false;
  const comment = parseDocComment(doc, source);
  return tag ? comment.tags[0]?.text === text : comment.text === text && !comment.tags.length;
}
