import type { DecoratorArgument, DiagnosticTarget, Value } from "@typespec/compiler";
import { setKey, valueAtPath, type Json } from "../../common/json.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { definesKey, listPlaces, type Place } from "../../lexicon/walk-document.js";
import type { Context, Extension } from "../lowering-context.js";
import { getStringArgument, toNumber, type Decorated } from "./decorator-usage.js";

/** An extension that sets one of Lexicon's own keys. This is allowed only for an invalid value. */
export interface Override {
  node: object;
  key: string;
  target: DiagnosticTarget;
}

/** The keys that can hold a published mistake or a new name. No rule needs the others overridden. */
const OVERRIDABLE = new Set(
  `accept closed const default encoding enum format knownValues maxSize minGraphemes minLength minimum
   nullable required`.split(/\s+/),
);

export function collectExtensions(context: Context, holder: object, type: Decorated): void {
  for (const application of context.decorators.takeAll(type, "extension")) {
    const target = application.node ?? type;
    const value = getJsonArgument(context, application.args[1], target);
    if (value === undefined) continue;
    const key = getStringArgument(application) ?? "";
    const at = getStringArgument(application, 2) ?? "";
    context.extensions.push({ holder, key, value, at, target });
  }
}

export function applyExtensions(
  context: Context,
  document: LexiconDocument,
  extensions: Extension[],
): Override[] {
  if (extensions.length === 0) return [];
  const places = new Map<unknown, Place>(listPlaces(document).map((place) => [place.node, place]));
  const overrides: Override[] = [];

  for (const { holder, key, value, at, target } of extensions) {
    const place = places.get(valueAtPath(holder, at.split("/").filter(Boolean)));
    // Older sources set subprotocol with @extension, so that is still allowed.
    const isDefined =
      place && definesKey(place, key) && (key !== "subprotocol" || key in place.node);
    if (!place) {
      // A holder that is not in the document belongs to a node that has an error of its own.
      if (!places.has(holder)) continue;
      context.report({
        code: "invalid-extension",
        messageId: "path",
        format: { path: at },
        target,
      });
    } else if (isDefined && !OVERRIDABLE.has(key) && !(place.kind === "future" && key === "type")) {
      context.report({ code: "invalid-extension", format: { key }, target });
    } else {
      setKey(place.node, key, value);
      context.origins.setKey(place.node, key, target);
      if (isDefined) overrides.push({ node: place.node, key, target });
    }
  }
  return overrides;
}

export function getJsonArgument(
  context: Context,
  argument: DecoratorArgument | undefined,
  target: DiagnosticTarget,
): Json | undefined {
  if (argument?.value.entityKind !== "Value") return undefined;
  const json = toJson(argument.value);
  if (json === undefined) context.report({ code: "invalid-extension", messageId: "value", target });
  return json;
}

function toJson(value: Value): Json | undefined {
  switch (value.valueKind) {
    case "StringValue":
    case "BooleanValue":
    case "NullValue":
      return value.value;
    case "NumericValue": {
      const number = toNumber(value.value);
      return Number.isFinite(number) ? number : undefined;
    }
    case "ArrayValue": {
      const items = value.values.map(toJson);
      return items.every((item) => item !== undefined) ? items : undefined;
    }
    case "ObjectValue": {
      const entries = [...value.properties].map(
        ([key, each]) => [key, toJson(each.value)] as const,
      );
      if (entries.some(([, json]) => json === undefined)) return undefined;
      return Object.fromEntries(entries) as Json;
    }
    case "EnumValue":
    case "ScalarValue":
    case "Function":
    default:
      return undefined;
  }
}
