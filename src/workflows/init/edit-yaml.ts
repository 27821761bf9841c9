import { isDeepStrictEqual } from "node:util";
import {
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  stringify,
  type Document,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { isObject, valueAt } from "../../common/json.js";
import { toUnixNewlines } from "../../common/text.js";

const PRINT_OPTIONS = { lineWidth: 0, flowCollectionPadding: false };

/** Sets one value, and keeps the rest of the text as it is wherever that can be done. */
export function setInYaml(text: string, path: string[], value: unknown): string {
  const document = parseDocument(text);
  const edited = editInPlace(toUnixNewlines(text), path, value);
  const before: unknown = document.toJS();
  const expected = withValue(before, path, value);
  if (isDeepStrictEqual(before, expected)) return text;

  const reread = parseDocument(edited ?? "");
  const isCorrect = reread.errors.length === 0 && isDeepStrictEqual(reread.toJS(), expected);
  const result = edited && isCorrect ? edited : reprint(document, path[0] ?? "", expected);
  return text.includes("\r\n") ? result.replace(/\r?\n/g, "\r\n") : result;
}

function withValue(node: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const map = isObject(node) ? node : {};
  return { ...map, [key]: withValue(map[key], rest, value) };
}

/** The fallback when an edit in place fails. It keeps the comments, but not all of the spacing. */
function reprint(document: Document, key: string, expected: unknown): string {
  if (!isMap(document.contents)) return stringify(expected, PRINT_OPTIONS);
  document.set(key, valueAt(expected as object, key));
  return document.toString(PRINT_OPTIONS);
}

function editInPlace(text: string, path: string[], value: unknown): string | undefined {
  const { contents } = parseDocument(text);
  if (!contents)
    return text.replace(/[^\n]$/, "$&\n") + stringify(withValue({}, path, value), PRINT_OPTIONS);
  let node: unknown = contents;
  for (const [depth, key] of path.entries()) {
    if (!isMap(node)) return undefined;
    if (!node.has(key)) return appendEntry(text, node, withValue({}, path.slice(depth), value));
    node = node.get(key, true);
  }
  if (isSeq(node) && node.items.length > 0 && Array.isArray(value))
    return editList(text, node, value);
  const [start, end] = (isNode(node) && node.range) || [];
  if (start === undefined || end === undefined) return undefined;
  const lineEnd = text[end - 1] === "\n" ? "\n" : "";
  return `${text.slice(0, start).trimEnd()} ${JSON.stringify(value).replaceAll('","', '", "')}${lineEnd}${text.slice(end)}`;
}

function appendEntry(text: string, map: YAMLMap, entry: unknown): string | undefined {
  const [start = 0, end = 0] = map.range ?? [];
  if (map.flow) {
    const inside = text.slice(0, end - 1).trimEnd();
    const comma = /[{,]$/.test(inside) ? "" : ",";
    return `${inside}${comma} ${JSON.stringify(entry).slice(1, -1).replaceAll('":', '": ')} ${text.slice(end - 1)}`;
  }
  const first = map.items[0]?.key;
  const column =
    (isScalar(first) ? (first.range?.[0] ?? start) : start) - (text.lastIndexOf("\n", start) + 1);
  const lines = stringify(entry, PRINT_OPTIONS).replace(/^(?=.)/gm, " ".repeat(column));
  const lineEnd = text.indexOf("\n", text.slice(0, end).trimEnd().length);
  return lineEnd === -1
    ? `${text}\n${lines}`
    : text.slice(0, lineEnd + 1) + lines + text.slice(lineEnd + 1);
}

/** Removes the items that are not in `values` and appends the new ones, so that every comment stays. */
function editList(text: string, list: YAMLSeq, values: unknown[]): string | undefined {
  const items = list.items
    .filter(isScalar)
    .map(({ value, range }) => ({ value, start: range?.[0] ?? 0, end: range?.[1] ?? 0 }));
  const last = items.at(-1);
  if (!last) return undefined;
  const added = values.filter((value) => !items.some((item) => item.value === value));
  const printed = added.map((value) => stringify(value, PRINT_OPTIONS).trim());
  const findLineStart = (offset: number): number => text.lastIndexOf("\n", offset - 1) + 1;
  const lineEnd = `${text}\n`.indexOf("\n", last.end);
  const dash = /^ *- */.exec(text.slice(findLineStart(last.start)))?.[0] ?? "- ";
  let result = list.flow
    ? text.slice(0, last.end) + printed.map((each) => `, ${each}`).join("") + text.slice(last.end)
    : text.slice(0, lineEnd) +
      printed.map((each) => `\n${dash}${each}`).join("") +
      text.slice(lineEnd);

  for (const { start, end } of items.filter(({ value }) => !values.includes(value)).reverse()) {
    const removeItem = list.flow ? removeFlowItem : removeBlockItem;
    result = removeItem(result.slice(0, start), result.slice(end), findLineStart(start));
  }
  if (values.length > 0 || list.flow) return result;
  // With no item left, the key would have no value at all, so it gets `[]`.
  const head = result.slice(0, findLineStart(items[0]?.start ?? 0));
  const key = [...head.matchAll(/^( *[^\s#][^#\n]*?:)(?= *(#.*)?$)/gm)].at(-1);
  const keyEnd = key ? key.index + key[0].length : 0;
  return `${result.slice(0, keyEnd)} []${result.slice(keyEnd)}`;
}

/** Joins the text around an item of `[a, b]`, without the item's comma. */
function removeFlowItem(before: string, after: string): string {
  return /^\s*,/.test(after)
    ? before + after.replace(/^\s*, */, "")
    : before.replace(/, *$/, "") + after;
}

/** Joins the text around a `- item`. Its line is removed, unless it has a comment. */
function removeBlockItem(before: string, after: string, lineStart: number): string {
  return /^ *#/.test(after)
    ? before.replace(/- *$/, "") + after.trimStart()
    : before.slice(0, lineStart) + after.replace(/^ *\n?/, "");
}
