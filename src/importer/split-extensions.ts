import { checkRules } from "../checks/rules/index.js";
import { valueAt, type Json } from "../common/json.js";
import { needsExtension } from "../lexicon/findings.js";
import { RefScope } from "../lexicon/ref-scope.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { definesKey, getPlacePath, listPlaces, type Place } from "../lexicon/walk-document.js";
import { printDecorator } from "./printing/typespec-syntax.js";

export interface SplitDocument {
  /** A copy that has only what TypeSpec can express without `@extension`. */
  document: LexiconDocument;
  /** The `@extension` decorators for the rest, by the node whose declaration carries them. */
  extensions: Map<object, string[]>;
}

export function splitExtensions(original: LexiconDocument): SplitDocument {
  const document = structuredClone(original);
  const invalid = checkRules(document, new RefScope([])).filter(needsExtension);
  const extensions = new Map<object, string[]>();

  // `printPermission` handles the unknown keys of a permission itself.
  for (const place of listPlaces(document).filter(({ kind }) => kind !== "permission")) {
    for (const key of Object.keys(place.node)) {
      const isInvalid = invalid.some((each) => each.node === place.node && each.key === key);
      if (definesKey(place, key) && !isInvalid) continue;
      const holder = findDeclaredAncestor(place);
      const at = getPlacePath(place).slice(getPlacePath(holder).length).join("/") || undefined;
      const printed = printDecorator("extension", key, valueAt(place.node, key) as Json, at);
      extensions.set(holder.node, [...(extensions.get(holder.node) ?? []), ...printed]);
      removeKey(place, key);
    }
  }
  return { document, extensions };
}

function findDeclaredAncestor(place: Place): Place {
  const isDeclared =
    place.slot === "defs" || place.slot === "properties" || place.slot === "errors";
  return isDeclared || !place.parent ? place : findDeclaredAncestor(place.parent);
}

function removeKey(place: Place, key: string): void {
  if (place.kind === "body" && key === "encoding") {
    // A body needs some encoding.
    place.node.encoding = "*/*";
    return;
  }
  // An invalid list is kept, since those of its names that are properties still apply.
  const isNameList = (key === "required" || key === "nullable") && definesKey(place, key);
  const isFutureType = place.kind === "future" && key === "type";
  if (!isNameList && !isFutureType) Reflect.deleteProperty(place.node, key);
}
