import type { SourceFile } from "@typespec/compiler";
import { parse, type Node } from "@typespec/compiler/ast";
import { getScript } from "../../library/ast-helpers.js";

/** The part that must change cannot be edited in place, as when it comes from a spread. */
export class UnpatchableError extends Error {}

export interface Span {
  file: SourceFile;
  pos: number;
  end: number;
}

export function getSpan(node: Node, pos = node.pos, end = node.end): Span {
  const file = getScript(node)?.file;
  if (!file) throw new UnpatchableError();
  return { file, pos, end };
}

const getLineStart = (text: string, pos: number): number =>
  text.slice(0, pos).lastIndexOf("\n") + 1;

export function getIndent(text: string, pos: number): string {
  return /^[ \t]*/.exec(text.slice(getLineStart(text, pos), pos))?.[0] ?? "";
}

export function startsLine({ file: { text }, pos }: Span): boolean {
  return text.slice(getLineStart(text, pos), pos).trim() === "";
}

/** Extends a span over the text that follows it, if that matches. */
export function extendSpan(span: Span, following: RegExp): Span {
  const pattern = new RegExp(following.source, "y");
  pattern.lastIndex = span.end;
  return { ...span, end: span.end + (pattern.exec(span.file.text)?.[0].length ?? 0) };
}

interface SourceEdit extends Span {
  text: string;
}

/** Collects edits and applies them all at once, so that node positions stay valid until then. */
export class SourceEdits {
  private edits: SourceEdit[] = [];

  /** @param printed The importer's output. It is adapted to the file's line endings and indentation. */
  replace(span: Span, printed: string, margin = getIndent(span.file.text, span.pos)): void {
    const { text } = span.file;
    const unit = /^(\t| +)(?=[^\s*])/m.exec(text)?.[1] ?? "  ";
    const newline = text.includes("\r\n") ? "\r\n" : "\n";
    const lines = printed.split("\n").map((line, index, all) => {
      if (index === 0 || (line === "" && index < all.length - 1)) return line;
      return margin + line.replace(/^(?: {2})+/, (spaces) => unit.repeat(spaces.length / 2));
    });
    this.replaceExactly(span, lines.join(newline));
  }

  replaceExactly(span: Span, text: string): void {
    this.edits.push({ ...span, text });
  }

  insert({ file }: Span, at: number, printed: string, margin?: string): void {
    this.replace({ file, pos: at, end: at }, printed, margin);
  }

  /** Removes a span. If it is alone on its line, the line goes too, with any blank line left over. */
  remove(span: Span): void {
    const { text } = span.file;
    const line = extendSpan(span, /[ \t]*\r?\n/);
    if (!startsLine(span) || line.end === span.end)
      return this.replaceExactly(extendSpan(span, /[ \t]*/), "");
    const pos = getLineStart(text, span.pos);
    const before = text.slice(0, pos);
    const followsBlankOrBracket = /(\n[ \t]*|[{(])\r?\n$/.test(before);
    const removed = followsBlankOrBracket ? extendSpan(line, /[ \t]*\r?\n/) : line;
    const isLastInBlock = removed.end === line.end && /^\s*([})]|$)/.test(text.slice(line.end));
    const blankAbove = (isLastInBlock && /(?<=\n)[ \t]*\r?\n$/.exec(before)?.[0]) || "";
    const isBlankEdited = this.edits.some(
      (each) => each.file === span.file && each.end > pos - blankAbove.length && each.pos <= pos,
    );
    this.replaceExactly({ ...removed, pos: isBlankEdited ? pos : pos - blankAbove.length }, "");
  }

  /**
   * Runs `change`, and undoes its edits if it throws `UnpatchableError`. Returns whether it
   * succeeded.
   */
  attempt(change: () => void): boolean {
    const earlier = [...this.edits];
    try {
      change();
      return true;
    } catch (error) {
      if (!(error instanceof UnpatchableError)) throw error;
      this.edits = earlier;
      return false;
    }
  }

  /** The text of a span as it is edited so far. */
  preview({ file, pos, end }: Span): string {
    const edits = this.getEditsWithin({ file, pos, end }).sort(
      (a, b) => a.pos - b.pos || a.end - b.end,
    );
    let text = "";
    let cursor = pos;
    for (const edit of edits) {
      // Two removals may both claim the white space between them.
      if (edit.pos < cursor && file.text.slice(edit.pos, Math.min(cursor, edit.end)).trim() !== "")
        throw new UnpatchableError();
      text += file.text.slice(cursor, Math.max(cursor, edit.pos)) + edit.text;
      cursor = Math.max(cursor, edit.end);
    }
    return text + file.text.slice(cursor, end);
  }

  /** Returns a span's edited text and drops its edits, so that the text can be moved. */
  extract(span: Span): string {
    const text = this.preview(span);
    const used = new Set(this.getEditsWithin(span));
    this.edits = this.edits.filter((edit) => !used.has(edit));
    return text;
  }

  private getEditsWithin({ file, pos, end }: Span): SourceEdit[] {
    return this.edits.filter((edit) => edit.file === file && edit.pos >= pos && edit.end <= end);
  }

  /** The new text of each file, by path. */
  apply(): Map<string, string> {
    const files = new Set(this.edits.map(({ file }) => file));
    const getEditedText = (file: SourceFile): string =>
      this.preview({ file, pos: 0, end: file.text.length });
    for (const file of files) this.keepRemovedComments(file, getEditedText(file));
    return new Map([...files].map((file) => [file.path, getEditedText(file)]));
  }

  /** A comment that an edit would delete is moved to its own line, above that edit. */
  private keepRemovedComments(file: SourceFile, edited: string): void {
    const surviving = findPlainComments(edited).map(({ text }) => text);
    const edits = this.edits.filter((edit) => edit.file === file);
    const comments = findPlainComments(file.text).map((comment) => ({
      ...comment,
      edit: edits.find(({ pos, end }) => pos <= comment.pos && comment.pos < end),
    }));
    // Untouched comments are matched first, so that a deleted one with the same text is still detected.
    comments.sort((a, b) => Number(!!a.edit) - Number(!!b.edit));
    const newline = file.text.includes("\r\n") ? "\r\n" : "\n";
    for (const { text, edit } of comments) {
      const index = surviving.indexOf(text);
      if (index !== -1) {
        surviving.splice(index, 1);
      } else if (edit) {
        const pos = findUneditedLineStart(file.text, edit.pos, edits);
        const margin = /^[ \t]*/.exec(file.text.slice(pos))?.[0] ?? "";
        this.replaceExactly({ file, pos, end: pos }, margin + text + newline);
      }
    }
  }
}

/** Finds the nearest line start, at or before `from`, that is not inside an edit. */
function findUneditedLineStart(text: string, from: number, edits: SourceEdit[]): number {
  const pos = getLineStart(text, from);
  const enclosing = edits.find((edit) => edit.pos < pos && pos < edit.end);
  return enclosing ? findUneditedLineStart(text, enclosing.pos, edits) : pos;
}

/** Doc comments are left out, since they are descriptions and change with them. */
function findPlainComments(source: string): { pos: number; text: string }[] {
  const { comments } = parse(source, { comments: true });
  return comments
    .map(({ pos, end }) => ({ pos, text: source.slice(pos, end).trimEnd() }))
    .filter(({ text }) => !text.startsWith("/**"));
}
