import { printIdentifier, type SourceLocation } from "@typespec/compiler";
import { replaceRange } from "../quick-fixes.js";
import type { Hint } from "./hint.js";

const SEGMENT = /(?:`[^`\n]*`|[\w$][\w$-]*)/.source;
/** A dotted name or a field name, including those that TypeSpec cannot parse. */
const NAME = new RegExp(`${SEGMENT}(?:(?:\\.${SEGMENT})+|(?=\\??:))`, "g");

/** Explains a syntax error in a name that is a keyword, has a hyphen or starts with a digit. */
export function getBacktickHint(location: SourceLocation): Hint | undefined {
  const { text } = location.file;
  const lineStart = text.lastIndexOf("\n", location.pos - 1) + 1;
  const line = /.*/.exec(text.slice(lineStart, lineStart + 1000))?.[0] ?? "";
  for (const { 0: name, index } of line.matchAll(NAME)) {
    const pos = lineStart + index;
    const end = pos + name.length;
    // The parser reports a missing name at the end of the token before it.
    const isAtError = end >= location.pos && text.slice(location.end, pos).trim() === "";
    const isNumber = /^[\d.]+$/.test(name);
    if (!isAtError || isNumber) continue;
    const segments = name.split(".");
    const mode = segments.length > 1 ? "disallow-reserved" : "allow-reserved";
    const quoted = segments
      .map((segment) => (segment.startsWith("`") ? segment : printIdentifier(segment, mode)))
      .join(".");
    if (quoted === name) continue;
    return {
      text: `A name that is a keyword, has a hyphen or starts with a digit needs backticks: ${quoted}`,
      fix: replaceRange({ ...location, pos, end }, quoted),
    };
  }
  return undefined;
}
