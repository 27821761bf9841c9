import { printIdentifier, type SourceLocation } from "@typespec/compiler";
import { replaceRange } from "../quick-fixes.js";
import type { Hint } from "./hint.js";

const SEGMENT = /(?:`[^`\n]*`|[\w$][\w$-]*)/.source;
/** A dotted name or a field's name as people write it, whether or not TypeSpec can read it. */
const NAME = new RegExp(`${SEGMENT}(?:(?:\\.${SEGMENT})+|(?=\\??:))`, "g");

/** For a syntax error in a name with a segment that is a keyword, has a hyphen or starts with a digit. */
export function getBacktickHint(location: SourceLocation): Hint | undefined {
  const { text } = location.file;
  const lineStart = text.lastIndexOf("\n", location.pos - 1) + 1;
  const line = /.*/.exec(text.slice(lineStart, lineStart + 1000))?.[0] ?? "";
  for (const { 0: written, index } of line.matchAll(NAME)) {
    const [pos, end] = [lineStart + index, lineStart + index + written.length];
    // The parser reports a missing name at the end of the token before it.
    if (end < location.pos || text.slice(location.end, pos).trim() || /^[\d.]+$/.test(written))
      continue;
    const segments = written.split(".");
    const quoted = segments.map((each) =>
      each.startsWith("`")
        ? each
        : printIdentifier(each, segments.length > 1 ? "disallow-reserved" : "allow-reserved"),
    );
    if (quoted.join(".") === written) continue;
    return {
      text: `A name that is a keyword, has a hyphen or starts with a digit needs backticks: ${quoted.join(".")}`,
      fix: replaceRange({ ...location, pos, end }, quoted.join(".")),
    };
  }
  return undefined;
}
