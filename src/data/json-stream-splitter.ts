import { UserError } from "../common/errors.js";
import { findSyntaxError } from "../lexicon/parsing/parse-lexicon.js";

/** The most characters in one JSON value: enough for a full page of large records. */
export const MAX_VALUE_LENGTH = 16_000_000;

export type SplitValue = { line: number } & (
  | { value: unknown; error?: undefined }
  | { error: string }
);

/**
 * Splits a stream of text into JSON values: JSON Lines, values that span lines, and the items of a
 * top-level array. It holds one value at a time, and continues after a malformed one.
 */
export class JsonSplitter {
  private values: SplitValue[] = [];
  line = 1;
  private isInList = false;
  /** The value being read. */
  private current?: { line: number; parts: string[]; length: number };
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  private lastNonSpace = "";
  private isAtLineStart = true;
  /** Once one line has held a complete value, every line is assumed to. */
  private isJsonLines = false;

  constructor(private readonly splitsLists: boolean) {}

  /** Returns the values that this chunk completes. */
  write(text: string): SplitValue[] {
    for (let offset = 0; offset < text.length; )
      offset = this.current ? this.readValue(text, offset) : this.findValue(text, offset);
    if (this.current && this.current.length > MAX_VALUE_LENGTH) {
      throw new UserError(
        `line ${this.current.line}: One value is larger than the limit of ${MAX_VALUE_LENGTH / 1e6} MB. Write its records as JSON Lines, or as a list.`,
      );
    }
    return this.values.splice(0);
  }

  end(): SplitValue[] {
    if (this.current) this.finishValue();
    else if (this.isInList)
      this.values.push({ line: this.line, error: "The list is cut short. Save it again." });
    return this.values.splice(0);
  }

  private findValue(text: string, offset: number): number {
    const char = text.charAt(offset);
    if (char === "\n") this.line++;
    const isBracket = this.splitsLists && char === (this.isInList ? "]" : "[");
    if (isBracket) this.isInList = !this.isInList;
    if (isBracket || /[\s,]/.test(char)) return offset + 1;

    const end = char === "{" && !this.isInList ? text.indexOf("\n", offset) : -1;
    if (end !== -1 && this.tryParseLine(text.slice(offset, end))) return end;
    this.current = { line: this.line, parts: [], length: 0 };
    this.depth = 0;
    this.isInString = false;
    this.isEscaped = false;
    this.lastNonSpace = "";
    this.isAtLineStart = false;
    return offset;
  }

  /** Most input is JSON Lines, which needs no scanning. */
  private tryParseLine(text: string): boolean {
    if (!/\}\s*$/.test(text.slice(-3))) return false;
    try {
      this.values.push({ line: this.line, value: JSON.parse(text) });
      this.isJsonLines = true;
      return true;
    } catch {
      return false;
    }
  }

  private readValue(text: string, start: number): number {
    let offset = start;
    let isDone = false;
    for (; offset < text.length && !isDone; offset++) {
      const char = text.charAt(offset);
      if (this.endsBefore(char)) {
        isDone = true;
        break;
      }
      isDone = this.consume(char);
    }
    this.current?.parts.push(text.slice(start, offset));
    if (this.current) this.current.length += offset - start;
    if (isDone) this.finishValue();
    return offset;
  }

  /**
   * A bare word ends at a separator, and a malformed value ends where a line starts a new object.
   */
  private endsBefore(char: string): boolean {
    if (char === "\n") return this.isInString || this.depth === 0;
    if (this.isInString) return false;
    if (this.depth === 0)
      return this.isInList && this.lastNonSpace !== "" && (char === "," || char === "]");
    const startsNewObject = this.isAtLineStart && char === "{" && !this.isInList;
    return startsNewObject && (this.isJsonLines || !"[,:".includes(this.lastNonSpace));
  }

  /** Advances the scanner by one character, and returns whether that ends the value. */
  private consume(char: string): boolean {
    this.isAtLineStart = char === "\n";
    if (this.isInString) {
      this.isInString = this.isEscaped || char !== '"';
      this.isEscaped = !this.isEscaped && char === "\\";
      return false;
    }
    if (char === "\n") this.line++;
    if (char > " ") this.lastNonSpace = char;
    if (char === '"') this.isInString = true;
    if (char === "{" || char === "[") this.depth++;
    return (char === "}" || char === "]") && --this.depth <= 0;
  }

  private finishValue(): void {
    const { line = 0, parts = [] } = this.current ?? {};
    const text = parts.join("");
    this.current = undefined;
    try {
      this.values.push({ line, value: JSON.parse(text) });
    } catch {
      const { error, position } = findSyntaxError(text.trimEnd());
      this.values.push({ line: line + position.line - 1, error });
    }
  }
}
