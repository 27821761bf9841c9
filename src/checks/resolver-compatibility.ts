import { quoteValue, type JsonPath } from "../common/json.js";
import type { ShapeIssue } from "../lexicon/parsing/parse-lexicon.js";
import { hasFormat, isStringFormat } from "../lexicon/string-formats.js";
import type { LexiconDocument, PermissionSetDef } from "../lexicon/types.js";
import { getPlacePath, isParameter, listPlaces, type Place } from "../lexicon/walk-document.js";
import { isRecordKeyType } from "./rules/schema-structure.js";

/**
 * Finds what makes the official resolver reject a well-formed lexicon. `lex install` cannot fetch
 * such a lexicon, and a login that includes such a permission set fails.
 */
export function findResolverIssues(document: LexiconDocument): ShapeIssue[] {
  const issues = listPlaces(document).flatMap((place) => {
    const [key, description] = findRejectedKey(place) ?? [];
    return key === undefined
      ? []
      : { path: [...getPlacePath(place), key], message: `Resolvers refuse ${description}.` };
  });
  return [...issues, ...findReservedKeys(document, [])];
}

function findRejectedKey(place: Place): [key: string, description: string] | undefined {
  const { kind, node, slot } = place;
  const isNested =
    (kind === "object" && (slot === "properties" || slot === "items")) ||
    (kind === "array" && slot === "items");
  if (isNested) return ["type", `a nested ${kind}. Give it a def of its own`];
  switch (kind) {
    case "future":
      return ["type", `the type ${quoteValue(node.type)}, which is not in the specification`];
    case "string":
      return isStringFormat(node.format ?? "uri")
        ? undefined
        : ["format", `the format ${quoteValue(node.format)}, which is not in the specification`];
    case "record":
      return isRecordKeyType(node.key)
        ? undefined
        : ["key", `the key ${quoteValue(node.key)}. Write tid, nsid, any or literal:<key>`];
    case "unknown":
      return isParameter(place) ? ["type", "an unknown parameter. Make it a string"] : undefined;
    case "body":
      return /[,; ]/.test(node.encoding)
        ? ["encoding", "an encoding with parameters. Write one plain MIME type"]
        : undefined;
    case "permission-set":
      return findInvalidLanguage(node, "title:lang") ?? findInvalidLanguage(node, "detail:lang");
    case "permission": {
      const [key] =
        Object.entries(node).find(
          ([, list]) => Array.isArray(list) && new Set(list.map((each) => typeof each)).size > 1,
        ) ?? [];
      return key === undefined ? undefined : [key, "a list of mixed types. Keep to one"];
    }
    case "boolean":
    case "integer":
    case "bytes":
    case "cid-link":
    case "blob":
    case "array":
    case "object":
    case "params":
    case "ref":
    case "union":
    case "token":
    case "query":
    case "procedure":
    case "subscription":
    case "message":
    case "error":
    case "document":
      return undefined;
    default:
      kind satisfies never;
      return undefined;
  }
}

function findInvalidLanguage(
  set: PermissionSetDef,
  key: "title:lang" | "detail:lang",
): [string, string] | undefined {
  const tag = Object.keys(set[key] ?? {}).find((each) => !hasFormat(each, "language"));
  return tag === undefined
    ? undefined
    : [key, `the language ${quoteValue(tag)}. Write a tag such as "pt-BR"`];
}

/** A lexicon is published as a record, so it must itself be valid data. */
function findReservedKeys(value: unknown, path: JsonPath): ShapeIssue[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => {
    const isReserved =
      /^(\$link|\$bytes|__proto__)$/.test(key) ||
      (key === "$type" && (typeof child !== "string" || /^(blob)?$/.test(child)));
    const message = `${quoteValue(key)} is reserved in a record, so a PDS or a resolver may refuse this one. Rename it.`;
    return isReserved ? { path: [...path, key], message } : findReservedKeys(child, [...path, key]);
  });
}
