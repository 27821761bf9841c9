import { quoteValue, valueAt } from "../../common/json.js";
import { getNsidPrefixes } from "../../lexicon/refs.js";
import { isParameter, type Place } from "../../lexicon/walk-document.js";
import type { Rule, RuleContext } from "./rule.js";

/** Reports legal Lexicon that `lex build` turns into broken TypeScript. */
export const checkCodegen: Rule = (place, context) => {
  if (place.slot === "defs") checkDefName(place, String(place.name), context);
  if (place.kind === "document") {
    checkTypeNames(place, Object.keys(place.node.defs), context);
    checkCase(place, context);
  }

  if (place.name === "$type" && place.slot === "properties") {
    const message =
      'A field named "$type" clashes with the one that SDKs add, and the code from lex build fails to type-check. Remove it: records and union members carry $type anyway.';
    context.report(place, undefined, "breaks-codegen", message);
  }
  const description = valueAt(place.node, "description");
  const delimiter =
    typeof description === "string" && getsDocComment(place) && findCommentDelimiter(description);
  if (delimiter) {
    const message = `This description holds "${delimiter}", which breaks the comment that lex build puts it in. Reword it.`;
    context.report(place, "description", "breaks-codegen", message);
  }
  if (
    place.slot === "items" &&
    isParameter(place) &&
    valueAt(place.node, "default") !== undefined
  ) {
    const message =
      "The items of this parameter have a default, and the code from lex build fails to type-check. Use a type without one.";
    context.report(place, "type", "breaks-codegen", message);
  }
};

function findCommentDelimiter(text: string): string | undefined {
  // lex build rewrites a text that mentions deprecation, and then fails on "/*" too.
  if (text.includes("*/")) return "*/";
  return text.includes("/*") && /deprecated/i.test(text) ? "/*" : undefined;
}

function getsDocComment({ kind, slot }: Place): boolean {
  return kind !== "document" && kind !== "error" && kind !== "permission" && slot !== "items";
}

function checkDefName(place: Place, name: string, context: RuleContext): void {
  const child = [name, toTypeName(name)]
    .map((each) => `${place.document.id}.${each}`)
    .find((each) => context.scope.hasName(each));
  if (child) {
    const message = `In the code from lex build, ${child} hides the def ${quoteValue(name)}. Rename one of them.`;
    context.report(place, undefined, "breaks-codegen", message);
  }
  if (/^[A-Za-z][^#]*$/.test(name)) return;
  const message = `lex build cannot be relied on for a def named ${quoteValue(name)}. Start the name with a letter from A to Z, and leave "#" out.`;
  context.report(place, undefined, "breaks-codegen", message);
}

/** Reports an NSID or group that differs from another only in case. */
function checkCase(place: Place, context: RuleContext): void {
  const { id } = place.document;
  const { scope } = context;
  const name = [...getNsidPrefixes(id), id].find((each) => scope.getFirstSpelling(each) !== each);
  if (!name) return;
  // Two complete NSIDs that differ only in case have an error of their own.
  const firstId = scope.getFirstSpelling(id);
  if (firstId !== id && scope.ids.includes(firstId)) return;
  const message = `${scope.getFirstSpelling(name)} and ${name} differ only in case, which macOS and Windows ignore, so the code from lex build fails to type-check. Spell them alike.`;
  context.report(place, undefined, "breaks-codegen", message);
}

function checkTypeNames(place: Place, names: string[], context: RuleContext): void {
  const seen = new Map<string, string>();
  for (const name of names) {
    const typeName = toTypeName(name);
    const otherName = seen.get(typeName);
    seen.set(typeName, name);
    if (otherName === undefined) continue;
    const node = place.document.defs[name];
    const def = { ...place, kind: node?.type, node, parent: place, slot: "defs", name } as Place;
    const message = `The defs ${quoteValue(otherName)} and ${quoteValue(name)} both become the type ${typeName} in generated code, which then fails to build. Rename one.`;
    context.report(def, undefined, "breaks-codegen", message);
  }
}

export function toTypeName(name: string): string {
  // This fast path covers nearly every name, and the function runs twice for each def.
  if (/^[a-z]+([A-Z][a-z]+)*$/.test(name)) return name.charAt(0).toUpperCase() + name.slice(1);
  const words = name.match(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+/g) ?? [];
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase()).join("");
}
