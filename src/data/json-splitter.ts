import { UserError } from "../common/errors.js";
import { syntaxFaultIn } from "../lexicon/reading/read.js";

/** One value of JSON may have this many characters: a full page of large records. */
export const MAX_VALUE_LENGTH = 16_000_000;

export type Piece = { line: number } & (
  | { value: unknown; problem?: undefined }
  | { problem: string }
);

/**
 * Cuts a stream of text into values: JSON Lines, values that span lines, and the items of a list
 * at the top. It holds one value at a time, and goes on after a broken one.
 */
export class JsonSplitter {
  private pieces: Piece[] = [];
  line = 1;
  private isInList = false;
  /** The value being read. */
  private open?: { line: number; parts: string[]; length: number };
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  private lastMark = "";
  private isAtLineStart = true;
  /** Once a line has been a whole value, each line is taken for one. */
  private hasLines = false;

  constructor(private readonly splitsLists: boolean) {}

  /** The values that this text completes. */
  write(text: string): Piece[] {
    for (let at = 0; at < text.length; )
      at = this.open ? this.readValue(text, at) : this.findValue(text, at);
    if (this.open && this.open.length > MAX_VALUE_LENGTH) {
      throw new UserError(
        `line ${this.open.line}: One value is larger than the limit of ${MAX_VALUE_LENGTH / 1e6} MB. Write its records as JSON Lines, or as a list.`,
      );
    }
    return this.pieces.splice(0);
  }

  end(): Piece[] {
    if (this.open) this.close();
    else if (this.isInList)
      this.pieces.push({ line: this.line, problem: "The list is cut short. Save it again." });
    return this.pieces.splice(0);
  }

  private findValue(text: string, at: number): number {
    const char = text.charAt(at);
    if (char === "\n") this.line++;
    const isBracket = this.splitsLists && char === (this.isInList ? "]" : "[");
    if (isBracket) this.isInList = !this.isInList;
    if (isBracket || /[\s,]/.test(char)) return at + 1;

    const end = char === "{" && !this.isInList ? text.indexOf("\n", at) : -1;
    if (end !== -1 && this.takeLine(text.slice(at, end))) return end;
    this.open = { line: this.line, parts: [], length: 0 };
    [this.depth, this.isInString, this.isEscaped, this.lastMark, this.isAtLineStart] = [
      0,
      false,
      false,
      "",
      false,
    ];
    return at;
  }

  /** Most input is JSON Lines, which needs no scanning. */
  private takeLine(text: string): boolean {
    if (!/\}\s*$/.test(text.slice(-3))) return false;
    try {
      this.pieces.push({ line: this.line, value: JSON.parse(text) });
      return (this.hasLines = true);
    } catch {
      return false;
    }
  }

  private readValue(text: string, start: number): number {
    let at = start;
    let isDone = false;
    for (; at < text.length && !isDone; at++) {
      const char = text.charAt(at);
      if (this.endsBefore(char)) {
        isDone = true;
        break;
      }
      isDone = this.endsWith(char);
    }
    this.open?.parts.push(text.slice(start, at));
    if (this.open) this.open.length += at - start;
    if (isDone) this.close();
    return at;
  }

  /** A bare word ends at what follows it, and a broken value where the next line starts afresh. */
  private endsBefore(char: string): boolean {
    if (char === "\n") return this.isInString || this.depth === 0;
    if (this.isInString) return false;
    if (this.depth === 0)
      return this.isInList && this.lastMark !== "" && (char === "," || char === "]");
    const isFresh = this.isAtLineStart && char === "{" && !this.isInList;
    return isFresh && (this.hasLines || !"[,:".includes(this.lastMark));
  }

  private endsWith(char: string): boolean {
    this.isAtLineStart = char === "\n";
    if (this.isInString) {
      this.isInString = this.isEscaped || char !== '"';
      this.isEscaped = !this.isEscaped && char === "\\";
      return false;
    }
    if (char === "\n") this.line++;
    if (char > " ") this.lastMark = char;
    if (char === '"') this.isInString = true;
    if (char === "{" || char === "[") this.depth++;
    return (char === "}" || char === "]") && --this.depth <= 0;
  }

  private close(): void {
    const { line = 0, parts = [] } = this.open ?? {};
    const text = parts.join("");
    this.open = undefined;
    try {
      this.pieces.push({ line, value: JSON.parse(text) });
    } catch {
      const { problem, position } = syntaxFaultIn(text.trimEnd());
      this.pieces.push({ line: line + position.line - 1, problem });
    }
  }
}
