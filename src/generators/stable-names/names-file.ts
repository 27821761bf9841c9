import { UserError } from "../../common/errors.js";
import { isObject, isSameJson, quoteValue, serialize } from "../../common/json.js";
import { stripBom } from "../../common/text.js";
import { getGeneratedMarker } from "../generator.js";
import { ORDER_SCOPE_SUFFIX, type NamesByScope } from "./name-registry.js";

const VERSION = 1;

export const getNamesFileName = (target: string): string => `${target}-names.json`;

/** @param existingText Is returned unchanged if it holds the same JSON, to keep its formatting. */
export function printNamesFile(
  target: string,
  namesByScope: NamesByScope,
  existingText?: string,
): string {
  const sortedEntries = <Value>(map: Map<string, Value>): [string, Value][] =>
    [...map].sort(([a], [b]) => (a < b ? -1 : 1));
  const scopes = sortedEntries(namesByScope).filter(([, { size }]) => size > 0);
  const json = {
    about: `${getGeneratedMarker(target, getNamesFileName(target))} Commit it: it keeps each name as it was first given.`,
    version: VERSION,
    names: Object.fromEntries(
      scopes.map(([scope, names]) => [scope, Object.fromEntries(sortedEntries(names))]),
    ),
  };
  return existingText !== undefined && isSameJson(JSON.parse(stripBom(existingText)), json)
    ? existingText
    : serialize(json);
}

/** @param path Is used only in error messages. */
export function parseNamesFile(text: string, path: string): NamesByScope {
  let json: unknown;
  try {
    json = JSON.parse(stripBom(text));
  } catch {
    throw namesFileError(path, /^<{7}/m.test(text) ? "has a merge conflict" : "is not valid JSON");
  }
  const { version, names } = isObject(json) ? json : {};
  if (typeof version === "number" && version > VERSION)
    throw namesFileError(path, `is of version ${version}`, "Upgrade typespec-lexicon");
  if (version !== VERSION || !isObject(names)) throw namesFileError(path, "is malformed");
  return new Map(
    Object.entries(names).map(([scope, entries]) => [scope, parseScope(scope, entries, path)]),
  );
}

function parseScope(scope: string, entries: unknown, path: string): Map<string, string> {
  if (!isObject(entries)) throw namesFileError(path, `is malformed at ${quoteValue(scope)}`);
  const isOrderScope = scope.endsWith(ORDER_SCOPE_SUFFIX);
  const validName = isOrderScope ? /^\d+$/ : /^(r#)?[a-z][\w.]*$/i;
  const names = new Map<string, string>();
  const keysByName = new Map<string, string>();
  for (const [key, name] of Object.entries(entries)) {
    if (typeof name !== "string" || !validName.test(name))
      throw namesFileError(
        path,
        `has no valid name for ${quoteValue(key)} in ${quoteValue(scope)}`,
      );
    const otherKey = keysByName.get(name.toLowerCase());
    if (otherKey !== undefined && !isOrderScope) {
      throw namesFileError(
        path,
        `gives ${name} to both ${quoteValue(otherKey)} and ${quoteValue(key)} in ${quoteValue(scope)}`,
        "Delete the line of the one that is to get a new name",
      );
    }
    keysByName.set(name.toLowerCase(), key);
    names.set(key, name);
  }
  return names;
}

function namesFileError(
  path: string,
  reason: string,
  fix = "Restore it from version control. After a merge, keep the names of both sides",
): UserError {
  return new UserError(`${path} ${reason}. ${fix}. Nothing was generated.`);
}
