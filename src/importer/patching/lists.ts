import type { Node } from "@typespec/compiler/ast";
import {
  extendSpan,
  getIndent,
  getSpan,
  startsLine,
  UnpatchableError,
  type SourceEdits,
  type Span,
} from "./source-edits.js";

/** What a list is to hold: items that it has, and the text of new ones. */
export type DesiredItems = (Node | string)[];

const isKept = (item: Node | string): item is Node => typeof item !== "string";
const TERMINATOR = /[ \t]*[;,]/;
const TRAILING_COMMENT = /[ \t]*\/\/.*/;

/** For items with something between them, such as arguments and the options of a union. */
export function editSeparatedList(
  edits: SourceEdits,
  items: readonly Node[],
  wanted: DesiredItems,
  separator: string,
): void {
  const kept = wanted.filter(isKept);
  const last = kept.at(-1);
  if (!last || kept.some((item, index) => item.pos < (kept[index - 1]?.pos ?? 0)))
    throw new UnpatchableError();
  for (const [index, item] of items.entries()) {
    if (kept.includes(item)) continue;
    const [pos, end] =
      item.pos < last.pos ? [item.pos, items[index + 1]?.pos] : [items[index - 1]?.end, item.end];
    edits.replaceExactly(getSpan(item, pos, end), "");
  }
  let previous: Node | undefined;
  for (const item of wanted) {
    if (isKept(item)) previous = item;
    else if (previous) insertAfter(edits, previous, item, separator);
    else edits.insert(getSpan(last), kept[0]?.pos ?? 0, item + separator);
  }
}

/** A comment at the end of an item's line stays with that item. */
function insertAfter(edits: SourceEdits, previous: Node, text: string, separator: string): void {
  const span = getSpan(previous);
  const isComma = separator.startsWith(",");
  const commented = extendSpan(span, /[ \t]*,?[ \t]*\/\/.*/);
  if (commented.end === span.end)
    return edits.insert(span, span.end, (isComma && startsLine(span) ? ",\n" : separator) + text);
  const hasComma = extendSpan(span, TERMINATOR).end > span.end;
  const margin = getIndent(span.file.text, span.pos);
  edits.insert(
    span,
    commented.end,
    hasComma ? `\n${text},` : `\n${separator.trimStart()}${text}`,
    margin,
  );
}

/**
 * For members that each end in a mark, such as properties.
 * @param brackets From the opening one to the closing one.
 */
export function editTerminatedList(
  edits: SourceEdits,
  items: readonly Node[],
  wanted: DesiredItems,
  mark: string,
  brackets: Span,
): void {
  const kept = wanted.filter(isKept);
  const slots = items.filter((item) => kept.includes(item));
  const [first] = slots;
  if (!first) return replaceAllItems(edits, items, wanted.map(String), mark, brackets);
  for (const item of items)
    if (!kept.includes(item)) edits.remove(extendSpan(getSpan(item), TERMINATOR));

  const isTall = startsLine(getSpan(first));
  const margin = getIndent(brackets.file.text, first.pos);
  const spaced = (text: string): string => (!isTall ? " " : text.includes("\n") ? "\n\n" : "\n");
  const isReordered = kept.some((item, index) => item !== slots[index]);
  if (isReordered) {
    for (const item of slots) ensureTerminator(edits, item, mark);
    const texts = kept.map((item) => edits.extract(getSpanWithComments(item)));
    slots.forEach((slot, index) => edits.replaceExactly(getSpanWithComments(slot), texts[index] ?? ""));
  }

  let slot: Node | undefined;
  let [passed, isTerminated] = [0, isReordered];
  for (const item of wanted) {
    if (isKept(item)) {
      [slot, isTerminated] = [slots[passed++], isReordered];
    } else if (slot) {
      if (!isTerminated) ensureTerminator(edits, slot, mark);
      isTerminated = true;
      edits.insert(brackets, getSpanWithComments(slot).end, spaced(item) + item + mark, margin);
    } else {
      edits.insert(brackets, getSpanWithComments(first).pos, item + mark + spaced(item), margin);
    }
  }
}

function replaceAllItems(
  edits: SourceEdits,
  items: readonly Node[],
  texts: string[],
  mark: string,
  brackets: Span,
): void {
  for (const item of items) edits.remove(extendSpan(getSpan(item), TERMINATOR));
  if (texts.length === 0) return;
  const { file, pos, end } = brackets;
  const body = texts.map((text) => `\n${text}${mark}`.replaceAll("\n", "\n  ")).join("");
  const isOneLine = !file.text.slice(pos, end).includes("\n");
  edits.insert(brackets, pos + 1, isOneLine ? `${body}\n` : body);
}

function ensureTerminator(edits: SourceEdits, item: Node, mark: string): void {
  const span = getSpan(item);
  if (extendSpan(span, TERMINATOR).end === span.end) edits.insert(span, span.end, mark);
}

/** A member with its mark and, if it has lines of its own, the comments above and after it. */
export function getSpanWithComments(item: Node): Span {
  const span = extendSpan(getSpan(item), TERMINATOR);
  if (!startsLine(span)) return span;
  const lines = span.file.text.slice(0, span.pos).split("\n");
  const above = lines.slice(
    lines.findLastIndex((line, index) => index < lines.length - 1 && !/^\s*\/\//.test(line)) + 1,
  );
  return {
    ...extendSpan(span, TRAILING_COMMENT),
    pos: span.pos - above.join("\n").trimStart().length,
  };
}

/** For each new item, the index of the old one that it is: an equal one, or else one that is gone from its place. */
export function alignItems(before: string[], after: string[]): (number | undefined)[] {
  const free = new Set(before.keys());
  const equal = after.map((text) =>
    [...free].find((index) => before[index] === text && free.delete(index)),
  );
  let previous = -1;
  return equal.map((index) => {
    const paired = index ?? (free.delete(previous + 1) ? previous + 1 : undefined);
    previous = paired ?? previous;
    return paired;
  });
}
