import { isPair, parseDocument, visit } from "yaml";
import { isObject } from "../common/json.js";
import { detectEncoding, offsetToPosition } from "../common/text.js";
import { toDisplayPath } from "../disk/paths.js";
import { readBytes, tryStat } from "../disk/tracked-fs.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../library/library-names.js";

/** A misdecoded character is harmless in a comment, a reason for disabling a rule, or another emitter's options. */
function affectsThisTool(keys: string[]): boolean {
  const [top, name] = keys;
  return top === "options"
    ? name === LIBRARY_NAME || name === TYPELEX_ALIAS
    : !keys.includes("disable");
}

/** Decodes a file with whichever encoding is detected. */
export function readTextInAnyEncoding(path: string): string {
  const bytes = readBytes(path);
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}

/** Returns the mapping in a YAML file, or an error message with its path and line. */
export function readYaml(path: string, hintIfMissing: string): Record<string, unknown> | string {
  if (!tryStat(path)?.isFile()) return `${toDisplayPath(path)} does not exist. ${hintIfMissing}`;
  const bytes = readBytes(path);
  // We could decode UTF-16, but the compiler and the editor cannot.
  if (detectEncoding(bytes) !== "utf-8")
    return `${toDisplayPath(path)} is in UTF-16. Save it as UTF-8.`;
  const text = bytes.toString();
  const errorAt = (offset: number, message: string): string =>
    `${toDisplayPath(path)}:${offsetToPosition(text, offset).line}: ${message}`;

  const document = parseDocument(text, {
    logLevel: "silent",
    uniqueKeys: true,
    prettyErrors: false,
  });
  const isLegacyEncoding = text.includes("\uFFFD") && !bytes.includes("\uFFFD");
  let firstError: string | undefined;
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document))
        firstError ??= errorAt(
          alias.range?.[0] ?? 0,
          "In YAML, a value that starts with * names an anchor. Put it in quotes.",
        );
    },
    Scalar(_, { value, tag, range }, ancestors) {
      const offset = range?.[0] ?? 0;
      if (
        isLegacyEncoding &&
        String(value).includes("\uFFFD") &&
        affectsThisTool(ancestors.filter(isPair).map(({ key }) => String(key)))
      )
        firstError ??= errorAt(offset, "This is not valid UTF-8. Save the file as UTF-8.");
      if (tag?.startsWith("!") && !value)
        firstError ??= errorAt(
          offset,
          "In YAML, a value that starts with ! is a tag. Put it in quotes.",
        );
    },
  });
  if (firstError) return firstError;
  const [error] = document.errors;
  if (error)
    return errorAt(
      error.pos[0],
      `This is not a valid YAML mapping (${error.message.split("\n")[0]}). Fix it there.`,
    );
  try {
    const content: unknown = document.toJS() ?? {};
    return isObject(content)
      ? content
      : errorAt(
          0,
          "This is not a valid YAML mapping. Write keys with values, such as emit: [typespec-lexicon].",
        );
  } catch {
    return errorAt(0, "Its anchors expand too far. Write the values out.");
  }
}
