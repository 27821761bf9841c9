import { applyEdits, modify, parse, type JSONPath, type ParseError } from "jsonc-parser";
import { UserError } from "../../common/errors.js";
import { isObject } from "../../common/json.js";
import { toDisplayPath } from "../../disk/paths.js";
import { readIfPresent } from "../../disk/tracked-fs.js";

/** One of the user's JSON files, edited in place so that its layout and comments stay. */
export class EditableJson {
  text: string;
  private readonly bom: string;

  constructor(
    readonly path: string,
    defaultText: string,
  ) {
    const existing = readIfPresent(path) ?? "";
    this.bom = existing.startsWith("\uFEFF") ? "\uFEFF" : "";
    this.text = existing.trim() ? existing.slice(this.bom.length) : defaultText;
    const errors: ParseError[] = [];
    const value: unknown = parse(this.text, errors, { allowTrailingComma: true });
    if (errors.length === 0 && isObject(value)) return;
    const line = this.text.slice(0, errors[0]?.offset ?? 0).split("\n").length;
    throw new UserError(
      `${toDisplayPath(path)}:${line}: This is not a valid JSON object. Fix it, and run init again.`,
    );
  }

  get(...path: string[]): unknown {
    return path.reduce<unknown>(
      (node, key) => (isObject(node) ? node[key] : undefined),
      parse(this.text),
    );
  }

  set(path: JSONPath, value: unknown): void {
    const indent = /^[ \t]+/m.exec(this.text)?.[0] ?? "  ";
    const formattingOptions = {
      insertSpaces: !indent.startsWith("\t"),
      tabSize: indent.startsWith("\t") ? 4 : indent.length,
      eol: this.text.includes("\r\n") ? "\r\n" : "\n",
      keepLines: false,
    };
    try {
      this.text = applyEdits(this.text, modify(this.text, path, value, { formattingOptions }));
    } catch {
      throw new UserError(
        `${toDisplayPath(this.path)}: "${path[0]}" is not what is expected there. Fix it, and run init again.`,
      );
    }
  }

  get content(): string {
    return this.bom + this.text;
  }
}
