import { isPair, parseDocument, visit } from "yaml";
import { isObject } from "../common/json.js";
import { encodingOf, positionIn } from "../common/text.js";
import { readBytes, statOf } from "../disk/files.js";
import { shownPath } from "../disk/read.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../library/names.js";

/** A wrong character does no harm in a comment, in a reason to disable a rule, or in another emitter's options. */
function isUsed(keys: string[]): boolean {
  const [top, name] = keys;
  return top === "options"
    ? name === LIBRARY_NAME || name === TYPELEX_ALIAS
    : !keys.includes("disable");
}

/** The text of a file in any encoding, as far as it can be told. */
export function readAnyText(path: string): string {
  const bytes = readBytes(path);
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

/** The mapping in a YAML file, or why there is none, with the place. */
export function readYaml(path: string, remedyIfMissing: string): Record<string, unknown> | string {
  if (!statOf(path)?.isFile()) return `${shownPath(path)} does not exist. ${remedyIfMissing}`;
  const bytes = readBytes(path);
  // The compiler and the editor could not read it, even if we did.
  if (encodingOf(bytes) !== "utf-8") return `${shownPath(path)} is in UTF-16. Save it as UTF-8.`;
  const text = bytes.toString();
  const at = (offset: number, fault: string): string =>
    `${shownPath(path)}:${positionIn(text, offset).line}: ${fault}`;

  const document = parseDocument(text, {
    logLevel: "silent",
    uniqueKeys: true,
    prettyErrors: false,
  });
  const isLegacy = text.includes("\uFFFD") && !bytes.includes("\uFFFD");
  let fault: string | undefined;
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document))
        fault ??= at(
          alias.range?.[0] ?? 0,
          "In YAML, a value that starts with * names an anchor. Put it in quotes.",
        );
    },
    Scalar(_, { value, tag, range }, path) {
      if (
        isLegacy &&
        String(value).includes("\uFFFD") &&
        isUsed(path.filter(isPair).map(({ key }) => String(key)))
      )
        fault ??= at(range?.[0] ?? 0, "This is not valid UTF-8. Save the file as UTF-8.");
      if (tag?.startsWith("!") && !value)
        fault ??= at(
          range?.[0] ?? 0,
          "In YAML, a value that starts with ! is a tag. Put it in quotes.",
        );
    },
  });
  const [error] = document.errors;
  if (fault) return fault;
  if (error)
    return at(
      error.pos[0],
      `This is not a valid YAML mapping (${error.message.split("\n")[0]}). Fix it there.`,
    );
  try {
    const content: unknown = document.toJS() ?? {};
    return isObject(content)
      ? content
      : at(
          0,
          "This is not a valid YAML mapping. Write keys with values, such as emit: [typespec-lexicon].",
        );
  } catch {
    return at(0, "Its anchors expand too far. Write the values out.");
  }
}
