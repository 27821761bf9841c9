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
import { withUnixLines } from "../../common/text.js";

const PRINTING = { lineWidth: 0, flowCollectionPadding: false };

/** Sets one value, and keeps the rest of the text as it is wherever that can be done. */
export function setInYaml(text: string, path: string[], value: unknown): string {
  const document = parseDocument(text);
  const edited = splice(withUnixLines(text), path, value);
  const before: unknown = document.toJS();
  const wanted = withValue(before, path, value);
  if (isDeepStrictEqual(before, wanted)) return text;

  const reread = parseDocument(edited ?? "");
  const isRight = reread.errors.length === 0 && isDeepStrictEqual(reread.toJS(), wanted);
  const result = edited && isRight ? edited : reprint(document, path[0] ?? "", wanted);
  return text.includes("\r\n") ? result.replace(/\r?\n/g, "\r\n") : result;
}

function withValue(node: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const map = isObject(node) ? node : {};
  return { ...map, [key]: withValue(map[key], rest, value) };
}

/** Keeps the comments, though not all of the spacing. */
function reprint(document: Document, key: string, wanted: unknown): string {
  if (!isMap(document.contents)) return stringify(wanted, PRINTING);
  document.set(key, valueAt(wanted as object, key));
  return document.toString(PRINTING);
}

function splice(text: string, path: string[], value: unknown): string | undefined {
  const { contents } = parseDocument(text);
  if (!contents)
    return text.replace(/[^\n]$/, "$&\n") + stringify(withValue({}, path, value), PRINTING);
  let node: unknown = contents;
  for (const [depth, key] of path.entries()) {
    if (!isMap(node)) return undefined;
    if (!node.has(key)) return append(text, node, withValue({}, path.slice(depth), value));
    node = node.get(key, true);
  }
  if (isSeq(node) && node.items.length > 0 && Array.isArray(value))
    return editList(text, node, value);
  const [start, end] = (isNode(node) && node.range) || [];
  if (start === undefined || end === undefined) return undefined;
  const lineEnd = text[end - 1] === "\n" ? "\n" : "";
  return `${text.slice(0, start).trimEnd()} ${JSON.stringify(value).replaceAll('","', '", "')}${lineEnd}${text.slice(end)}`;
}

function append(text: string, map: YAMLMap, entry: unknown): string | undefined {
  const [start = 0, end = 0] = map.range ?? [];
  if (map.flow) {
    const inside = text.slice(0, end - 1).trimEnd();
    const comma = /[{,]$/.test(inside) ? "" : ",";
    return `${inside}${comma} ${JSON.stringify(entry).slice(1, -1).replaceAll('":', '": ')} ${text.slice(end - 1)}`;
  }
  const first = map.items[0]?.key;
  const column =
    (isScalar(first) ? (first.range?.[0] ?? start) : start) - (text.lastIndexOf("\n", start) + 1);
  const lines = stringify(entry, PRINTING).replace(/^(?=.)/gm, " ".repeat(column));
  const lineEnd = text.indexOf("\n", text.slice(0, end).trimEnd().length);
  return lineEnd === -1
    ? `${text}\n${lines}`
    : text.slice(0, lineEnd + 1) + lines + text.slice(lineEnd + 1);
}

/** Takes out the items that are not wanted and adds the new ones last, so that every comment stays. */
function editList(text: string, list: YAMLSeq, wanted: unknown[]): string | undefined {
  const items = list.items
    .filter(isScalar)
    .map(({ value, range }) => ({ value, start: range?.[0] ?? 0, end: range?.[1] ?? 0 }));
  const last = items.at(-1);
  if (!last) return undefined;
  const added = wanted.filter((value) => !items.some((item) => item.value === value));
  const spelled = added.map((value) => stringify(value, PRINTING).trim());
  const lineStartOf = (offset: number): number => text.lastIndexOf("\n", offset - 1) + 1;
  const lineEnd = `${text}\n`.indexOf("\n", last.end);
  const dash = /^ *- */.exec(text.slice(lineStartOf(last.start)))?.[0] ?? "- ";
  let result = list.flow
    ? text.slice(0, last.end) + spelled.map((each) => `, ${each}`).join("") + text.slice(last.end)
    : text.slice(0, lineEnd) +
      spelled.map((each) => `\n${dash}${each}`).join("") +
      text.slice(lineEnd);

  for (const { start, end } of items.filter(({ value }) => !wanted.includes(value)).reverse()) {
    const [before, after] = [result.slice(0, start), result.slice(end)];
    if (list.flow) {
      result = /^\s*,/.test(after)
        ? before + after.replace(/^\s*, */, "")
        : before.replace(/, *$/, "") + after;
    } else {
      const hasComment = /^ *#/.test(after);
      result = hasComment
        ? before.replace(/- *$/, "") + after.trimStart()
        : before.slice(0, lineStartOf(start)) + after.replace(/^ *\n?/, "");
    }
  }
  if (wanted.length > 0 || list.flow) return result;
  // With no item left, the key would have no value at all.
  const head = result.slice(0, lineStartOf(items[0]?.start ?? 0));
  const key = [...head.matchAll(/^( *[^\s#][^#\n]*?:)(?= *(#.*)?$)/gm)].at(-1);
  const at = key ? key.index + key[0].length : 0;
  return `${result.slice(0, at)} []${result.slice(at)}`;
}
