import { UserError } from "../../common/errors.js";
import { isObject, isSameJson, serialize, show } from "../../common/json.js";
import { stripBom } from "../../common/text.js";
import { markOf } from "../generator.js";
import { ORDER_SCOPE_SUFFIX, type GivenNames } from "./record.js";

const VERSION = 1;

export const namesFileOf = (target: string): string => `${target}-names.json`;

/** @param earlier The file as it is. It stays so if it says the same, whichever formatter laid it out. */
export function printNames(target: string, given: GivenNames, earlier?: string): string {
  const sorted = <Value>(map: Map<string, Value>): [string, Value][] =>
    [...map].sort(([a], [b]) => (a < b ? -1 : 1));
  const scopes = sorted(given).filter(([, { size }]) => size > 0);
  const json = {
    about: `${markOf(target, namesFileOf(target))} Commit it: it keeps each name as it was first given.`,
    version: VERSION,
    names: Object.fromEntries(
      scopes.map(([scope, names]) => [scope, Object.fromEntries(sorted(names))]),
    ),
  };
  return earlier !== undefined && isSameJson(JSON.parse(stripBom(earlier)), json)
    ? earlier
    : serialize(json);
}

/** @param path For messages. */
export function parseNames(text: string, path: string): GivenNames {
  const refusal = (cause: string, remedy: string): UserError =>
    new UserError(`${path} ${cause}. ${remedy}. Nothing was generated.`);
  const restore = "Restore it from version control. After a merge, keep the names of both sides";
  let json: unknown;
  try {
    json = JSON.parse(stripBom(text));
  } catch {
    throw refusal(/^<{7}/m.test(text) ? "has a merge conflict" : "is not valid JSON", restore);
  }
  const { version, names } = isObject(json) ? json : {};
  if (typeof version === "number" && version > VERSION)
    throw refusal(`is of version ${version}`, "Upgrade typespec-lexicon");
  if (version !== VERSION || !isObject(names)) throw refusal("is malformed", restore);

  const given: GivenNames = new Map();
  for (const [scope, entries] of Object.entries(names)) {
    if (!isObject(entries)) throw refusal(`is malformed at ${show(scope)}`, restore);
    const isOrder = scope.endsWith(ORDER_SCOPE_SUFFIX);
    const [inScope, holders] = [new Map<string, string>(), new Map<string, string>()];
    for (const [key, name] of Object.entries(entries)) {
      if (typeof name !== "string" || !(isOrder ? /^\d+$/ : /^(r#)?[a-z][\w.]*$/i).test(name))
        throw refusal(`has no valid name for ${show(key)} in ${show(scope)}`, restore);
      const holder = isOrder ? undefined : holders.get(name.toLowerCase());
      if (holder !== undefined) {
        throw refusal(
          `gives ${name} to both ${show(holder)} and ${show(key)} in ${show(scope)}`,
          "Delete the line of the one that is to get a new name",
        );
      }
      holders.set(name.toLowerCase(), key);
      inScope.set(key, name);
    }
    given.set(scope, inScope);
  }
  return given;
}
