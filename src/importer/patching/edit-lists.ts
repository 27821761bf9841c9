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

/** A list's new contents: a node for each item that is kept, and text for each new one. */
export type DesiredItems = (Node | string)[];

const isKept = (item: Node | string): item is Node => typeof item !== "string";
const TERMINATOR = /[ \t]*[;,]/;
const TRAILING_COMMENT = /[ \t]*\/\/.*/;

/** Edits a list that has a separator between items, such as arguments or a union's options. */
export function editSeparatedList(
  edits: SourceEdits,
  items: readonly Node[],
  desired: DesiredItems,
  separator: string,
): void {
  const kept = desired.filter(isKept);
  const last = kept.at(-1);
  if (!last || kept.some((item, index) => item.pos < (kept[index - 1]?.pos ?? 0)))
    throw new UnpatchableError();
  for (const [index, item] of items.entries()) {
    if (kept.includes(item)) continue;
    // Remove the separator after the item, or the one before it if no kept item follows.
    const span =
      item.pos < last.pos
        ? getSpan(item, item.pos, items[index + 1]?.pos)
        : getSpan(item, items[index - 1]?.end, item.end);
    edits.replaceExactly(span, "");
  }
  let previous: Node | undefined;
  for (const item of desired) {
    if (isKept(item)) previous = item;
    else if (previous) insertAfter(edits, previous, item, separator);
    else edits.insert(getSpan(last), kept[0]?.pos ?? 0, item + separator);
  }
}

/** A comment at the end of an item's line stays with that item. */
function insertAfter(edits: SourceEdits, previous: Node, text: string, separator: string): void {
  const span = getSpan(previous);
  const isComma = separator.startsWith(",");
  const withComment = extendSpan(span, /[ \t]*,?[ \t]*\/\/.*/);
  if (withComment.end === span.end)
    return edits.insert(span, span.end, (isComma && startsLine(span) ? ",\n" : separator) + text);
  const hasComma = extendSpan(span, TERMINATOR).end > span.end;
  const margin = getIndent(span.file.text, span.pos);
  edits.insert(
    span,
    withComment.end,
    hasComma ? `\n${text},` : `\n${separator.trimStart()}${text}`,
    margin,
  );
}

/**
 * Edits a list whose items each end in a terminator, such as properties.
 * @param brackets The span from the opening bracket to the closing one.
 */
export function editTerminatedList(
  edits: SourceEdits,
  items: readonly Node[],
  desired: DesiredItems,
  terminator: string,
  brackets: Span,
): void {
  const kept = desired.filter(isKept);
  const slots = items.filter((item) => kept.includes(item));
  const [first] = slots;
  if (!first) return replaceAllItems(edits, items, desired.map(String), terminator, brackets);
  for (const item of items)
    if (!kept.includes(item)) edits.remove(extendSpan(getSpan(item), TERMINATOR));

  const isMultiline = startsLine(getSpan(first));
  const margin = getIndent(brackets.file.text, first.pos);
  const getGap = (text: string): string => {
    if (!isMultiline) return " ";
    return text.includes("\n") ? "\n\n" : "\n";
  };
  const isReordered = kept.some((item, index) => item !== slots[index]);
  if (isReordered) {
    for (const item of slots) ensureTerminator(edits, item, terminator);
    const texts = kept.map((item) => edits.extract(getSpanWithComments(item)));
    for (const [index, slot] of slots.entries()) {
      edits.replaceExactly(getSpanWithComments(slot), texts[index] ?? "");
    }
  }

  // Each new item goes after the slot of the last kept item before it.
  let slot: Node | undefined;
  let nextSlot = 0;
  let isTerminated = isReordered;
  for (const item of desired) {
    if (isKept(item)) {
      slot = slots[nextSlot++];
      isTerminated = isReordered;
    } else if (slot) {
      if (!isTerminated) ensureTerminator(edits, slot, terminator);
      isTerminated = true;
      edits.insert(
        brackets,
        getSpanWithComments(slot).end,
        getGap(item) + item + terminator,
        margin,
      );
    } else {
      edits.insert(
        brackets,
        getSpanWithComments(first).pos,
        item + terminator + getGap(item),
        margin,
      );
    }
  }
}

function replaceAllItems(
  edits: SourceEdits,
  items: readonly Node[],
  texts: string[],
  terminator: string,
  brackets: Span,
): void {
  for (const item of items) edits.remove(extendSpan(getSpan(item), TERMINATOR));
  if (texts.length === 0) return;
  const { file, pos, end } = brackets;
  const body = texts.map((text) => `\n${text}${terminator}`.replaceAll("\n", "\n  ")).join("");
  const isOneLine = !file.text.slice(pos, end).includes("\n");
  edits.insert(brackets, pos + 1, isOneLine ? `${body}\n` : body);
}

function ensureTerminator(edits: SourceEdits, item: Node, terminator: string): void {
  const span = getSpan(item);
  if (extendSpan(span, TERMINATOR).end === span.end) edits.insert(span, span.end, terminator);
}

/** A member's span with its terminator and, if it starts a line, the comments above and after it. */
export function getSpanWithComments(item: Node): Span {
  const span = extendSpan(getSpan(item), TERMINATOR);
  if (!startsLine(span)) return span;
  const lines = span.file.text.slice(0, span.pos).split("\n");
  const lastCodeLine = lines.slice(0, -1).findLastIndex((line) => !/^\s*\/\//.test(line));
  const commentLines = lines.slice(lastCodeLine + 1);
  return {
    ...extendSpan(span, TRAILING_COMMENT),
    pos: span.pos - commentLines.join("\n").trimStart().length,
  };
}

/**
 * Maps each new item to the index of an old one: an equal one, or else a removed one at its
 * position.
 */
export function alignItems(before: string[], after: string[]): (number | undefined)[] {
  const unpaired = new Set(before.keys());
  const equal = after.map((text) => takeFirst(unpaired, (index) => before[index] === text));
  let previous = -1;
  return equal.map((index) => {
    const paired = index ?? (unpaired.delete(previous + 1) ? previous + 1 : undefined);
    previous = paired ?? previous;
    return paired;
  });
}

/** Removes and returns the first item that matches. */
export function takeFirst<T>(items: Set<T>, matches: (item: T) => boolean): T | undefined {
  const item = [...items].find(matches);
  if (item !== undefined) items.delete(item);
  return item;
}
