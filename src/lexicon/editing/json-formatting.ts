import type { Node } from "jsonc-parser";

/** A file's JSON formatting, which new text must match. */
export interface JsonStyle {
  newline: string;
  /** Empty if the file is one line. */
  indent: string;
  colon: string;
  /** Whether arrays of primitives are written on one line. */
  hasShortLists: boolean;
}

export function isOneLine(text: string, { offset, length }: Node): boolean {
  return !/[\r\n]/.test(text.slice(offset, offset + length));
}

export function detectJsonStyle(text: string, root: Node): JsonStyle {
  const lists = findPrimitiveArrays(root);
  const short = lists.filter((list) => isOneLine(text, list));
  return {
    newline: /\r\n|\r|\n/.exec(text)?.[0] ?? "\n",
    indent: isOneLine(text, root) ? "" : (/[\r\n]([ \t]+)\S/.exec(text)?.[1] ?? "  "),
    colon: /"([ \t]*:[ \t]*)/.exec(text)?.[1] ?? ": ",
    hasShortLists: short.length * 2 >= Math.max(1, lists.length),
  };
}

function findPrimitiveArrays(node: Node): Node[] {
  const children = node.children ?? [];
  const isPlain = node.type === "array" && children[0] && !children[0].children;
  return isPlain ? [node] : children.flatMap(findPrimitiveArrays);
}

/** @param margin The indentation of the value's first line. Undefined prints it on one line. */
export function printJson(value: unknown, style: JsonStyle, margin: string | undefined): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const isShort = isList && style.hasShortLists && value.every((item) => typeof item !== "object");
  const innerMargin = margin === undefined || isShort ? undefined : margin + style.indent;
  const members = Object.entries(value).map(
    ([key, child]) =>
      (isList ? "" : JSON.stringify(key) + style.colon) + printJson(child, style, innerMargin),
  );
  const [open, close] = isList ? "[]" : "{}";
  if (members.length === 0) return `${open}${close}`;
  if (innerMargin !== undefined) {
    const lines = members.map((member) => style.newline + innerMargin + member).join(",");
    return open + lines + style.newline + margin + close;
  }
  const space = style.colon.endsWith(" ") ? " " : "";
  const padding = isList ? "" : space;
  return open + padding + members.join(`,${space}`) + padding + close;
}
