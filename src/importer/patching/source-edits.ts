import type { SourceFile } from "@typespec/compiler";
import { parse, type Node } from "@typespec/compiler/ast";
import { getScript } from "../../library/syntax.js";

/** The source does not spell out the part that must change. */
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

const getLineStart = (text: string, pos: number): number => text.slice(0, pos).lastIndexOf("\n") + 1;

export function getIndent(text: string, pos: number): string {
  return /^[ \t]*/.exec(text.slice(getLineStart(text, pos), pos))?.[0] ?? "";
}

export function startsLine({ file: { text }, pos }: Span): boolean {
  return text.slice(getLineStart(text, pos), pos).trim() === "";
}

/** The span with what follows it, if that matches. */
export function extendSpan(span: Span, following: RegExp): Span {
  const pattern = new RegExp(following.source, "y");
  pattern.lastIndex = span.end;
  return { ...span, end: span.end + (pattern.exec(span.file.text)?.[0].length ?? 0) };
}

/** Changes to sources, made all at once so that the positions of their nodes hold until then. */
export class SourceEdits {
  private edits: (Span & { text: string })[] = [];

  /** @param printed As the importer prints it. It takes the file's line ends and indentation. */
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

  /** With its line, if it is alone on it, and a blank line that would be one too many. */
  remove(span: Span): void {
    const { text } = span.file;
    const line = extendSpan(span, /[ \t]*\r?\n/);
    if (!startsLine(span) || line.end === span.end)
      return this.replaceExactly(extendSpan(span, /[ \t]*/), "");
    const pos = getLineStart(text, span.pos);
    const before = text.slice(0, pos);
    const whole = /(\n[ \t]*|[{(])\r?\n$/.test(before) ? extendSpan(line, /[ \t]*\r?\n/) : line;
    const isLast = whole.end === line.end && /^\s*([})]|$)/.test(text.slice(line.end));
    const gap = (isLast && /(?<=\n)[ \t]*\r?\n$/.exec(before)?.[0]) || "";
    const isTaken = this.edits.some(
      (each) => each.file === span.file && each.end > pos - gap.length && each.pos <= pos,
    );
    this.replaceExactly({ ...whole, pos: isTaken ? pos : pos - gap.length }, "");
  }

  /** Takes back whatever `change` did, if it finds the source too clever. Returns whether it did not. */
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
    let [text, at] = ["", pos];
    for (const edit of this.getEditsWithin({ file, pos, end }).sort(
      (a, b) => a.pos - b.pos || a.end - b.end,
    )) {
      // Two removals may both claim the white space between them.
      if (edit.pos < at && file.text.slice(edit.pos, Math.min(at, edit.end)).trim() !== "")
        throw new UnpatchableError();
      text += file.text.slice(at, Math.max(at, edit.pos)) + edit.text;
      at = Math.max(at, edit.end);
    }
    return text + file.text.slice(at, end);
  }

  /** The same, to be put somewhere else. Its edits go with it. */
  extract(span: Span): string {
    const text = this.preview(span);
    const used = new Set(this.getEditsWithin(span));
    this.edits = this.edits.filter((edit) => !used.has(edit));
    return text;
  }

  private getEditsWithin({ file, pos, end }: Span): (Span & { text: string })[] {
    return this.edits.filter((edit) => edit.file === file && edit.pos >= pos && edit.end <= end);
  }

  /** The new text of each file, by path. */
  apply(): Map<string, string> {
    const files = new Set(this.edits.map(({ file }) => file));
    const textOf = (file: SourceFile): string =>
      this.preview({ file, pos: 0, end: file.text.length });
    for (const file of files) this.keepRemovedComments(file, textOf(file));
    return new Map([...files].map((file) => [file.path, textOf(file)]));
  }

  /** A comment in text that goes is put on a line of its own, above where that was. */
  private keepRemovedComments(file: SourceFile, edited: string): void {
    const kept = findPlainComments(edited).map(({ text }) => text);
    const edits = this.edits.filter((edit) => edit.file === file);
    const inEdits = findPlainComments(file.text).map((comment) => ({
      ...comment,
      edit: edits.find(({ pos, end }) => pos <= comment.pos && comment.pos < end),
    }));
    for (const { text, edit } of inEdits.toSorted((a, b) => Number(!!a.edit) - Number(!!b.edit))) {
      const index = kept.indexOf(text);
      if (index !== -1) kept.splice(index, 1);
      if (index !== -1 || !edit) continue;
      let pos = getLineStart(file.text, edit.pos);
      for (let outer; (outer = edits.find((each) => each.pos < pos && pos < each.end)); )
        pos = getLineStart(file.text, outer.pos);
      const margin = /^[ \t]*/.exec(file.text.slice(pos))?.[0] ?? "";
      this.replaceExactly(
        { file, pos, end: pos },
        margin + text + (file.text.includes("\r\n") ? "\r\n" : "\n"),
      );
    }
  }
}

/** Doc comments are descriptions, and change with them. */
function findPlainComments(source: string): { pos: number; text: string }[] {
  const { comments } = parse(source, { comments: true });
  return comments
    .map(({ pos, end }) => ({ pos, text: source.slice(pos, end).trimEnd() }))
    .filter(({ text }) => !text.startsWith("/**"));
}
