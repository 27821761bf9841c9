import { quoteValue } from "../../common/json.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import type { ObjectSchema, Params } from "../../lexicon/types.js";
import { isParameter, type Place } from "../../lexicon/walk-document.js";
import type { Rule, RuleContext } from "./rule.js";

export const checkStructure: Rule = (place, context) => {
  switch (place.kind) {
    case "record":
      if (!isRecordKeyType(place.node.key)) {
        const { key } = place.node;
        const literal = hasFormat(key, "record-key") ? key : "self";
        const message = `${quoteValue(key)} is not a record key type, and lex build rejects it. Write "tid", "nsid", "any", or "literal:${literal}" for one fixed key.`;
        context.report(place, "key", "record-key", message);
      }
      break;
    case "object":
      checkNameLists(place, place.node, context);
      if (place.slot === "properties" || place.slot === "items") {
        const fix = context.wording(
          "a named model without @inline",
          'move it to "defs", and leave a ref here',
        );
        const message = `The official SDKs reject an object nested directly in a property or an array. Give it a def of its own: ${fix}.`;
        context.report(place, "type", "nested-type", message);
      }
      break;
    case "params":
      checkNameLists(place, place.node, context);
      break;
    case "array":
      if (place.slot === "items") {
        const fix = context.wording("as in `model Row is string[];`", "and leave a ref here");
        const message = `The official SDKs reject an array nested directly in an array. Give the inner one a def of its own, ${fix}.`;
        context.report(place, "type", "nested-type", message);
      }
      break;
    case "unknown":
      if (isParameter(place)) {
        const message =
          "A parameter cannot be unknown: the specification and lex build reject it. Use a string, an integer or a boolean.";
        context.report(place, "type", "unknown-parameter", message);
      }
      break;
    case "union":
      if (place.node.closed && place.node.refs.length === 0) {
        const message = "A closed union with no members accepts nothing. Add one, or open it.";
        context.report(place, "closed", "contradictory-limits", message);
      }
      break;
    case "boolean":
    case "integer":
    case "string":
    case "bytes":
    case "cid-link":
    case "blob":
    case "ref":
    case "token":
    case "query":
    case "procedure":
    case "subscription":
    case "permission-set":
    case "permission":
    case "body":
    case "message":
    case "error":
    case "document":
    case "future":
      break;
    default:
      place satisfies never;
  }
};

export function isRecordKeyType(key: string): boolean {
  if (key.startsWith("literal:")) return hasFormat(key.slice("literal:".length), "record-key");
  return key === "tid" || key === "nsid" || key === "any";
}

function checkNameLists(place: Place, schema: ObjectSchema | Params, context: RuleContext): void {
  const findUndefinedName = (names: string[] = []): string | undefined =>
    names.find((name) => !Object.hasOwn(schema.properties, name));

  const required = findUndefinedName(schema.required);
  if (required !== undefined) {
    const message = `${quoteValue(required)} is required but is not a property, and the official SDKs reject that. Define it, or take it off the list.`;
    context.report(place, "required", "invalid-value", message);
  }
  const nullable = schema.type === "object" ? findUndefinedName(schema.nullable) : undefined;
  if (nullable !== undefined) {
    const message = `${quoteValue(nullable)} is nullable but is not a property. Define it, or take it off the list.`;
    context.report(place, "nullable", "conflicting-keys", message);
  }
}
