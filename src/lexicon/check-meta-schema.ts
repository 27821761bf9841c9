import type { ErrorObject } from "ajv";
import { isObject, quoteValue, valueAt, type JsonPath } from "../common/json.js";
import { findClosestName } from "../common/spelling-suggestions.js";
import type { Finding, FindingCode } from "./findings.js";
import { isPossibleFutureName, suggestFormatFix, suggestTypeFix } from "./future-types.js";
import { validate } from "./generated/validate.js";
import { isShortNsid } from "./refs.js";
import { isPrimaryKind } from "./types.js";

/** Checks a value against the meta-schema. With no findings, it is a `LexiconDocument`. */
export function checkShape(document: object): Finding[] {
  if (validate(document)) return [];
  const findings = new Map<string, Finding>();
  for (const error of validate.errors ?? []) {
    // These keywords only repeat that another error was found below them.
    if (error.keyword === "if" || error.keyword === "propertyNames") continue;
    const missing: unknown = error.params.missingProperty;
    const location = `${error.instancePath} ${String(missing)}`;
    if (!findings.has(location)) findings.set(location, toFinding(document, error));
  }
  return [...findings.values()].filter((finding) => !isFutureExtension(finding));
}

/** A possible future def type or format is not an error here. A rule warns about it instead. */
function isFutureExtension({ node, key, path }: Finding): boolean {
  const isDefType = key === "type" && path.length === 3 && path[0] === "defs";
  const hasValidDescription = typeof (valueAt(node, "description") ?? "") === "string";
  return (
    ((isDefType && hasValidDescription) || key === "format") &&
    isPossibleFutureName(key, valueAt(node, key))
  );
}

function toFinding(document: object, error: ErrorObject): Finding {
  const path: (string | number)[] = [];
  let value: unknown = document;
  let node = document;
  let key: string | undefined;
  for (const escaped of error.instancePath.split("/").slice(1)) {
    const step = escaped.replaceAll("~1", "/").replaceAll("~0", "~");
    path.push(Array.isArray(value) ? Number(step) : step);
    if (isObject(value)) [node, key] = [value, step];
    value = valueAt(value as object, step);
  }
  if (isObject(value)) [node, key] = [value, undefined];
  const isId = error.instancePath === "/id" && typeof value === "string";
  const code: FindingCode = error.keyword === "minProperties" ? "no-defs" : "invalid-document";
  if (isId) return { ...describeInvalidId(value as string), node, key, path };
  return { code, message: describeSchemaError(error, value, path), node, key, path };
}

function describeInvalidId(id: string): Pick<Finding, "code" | "message"> {
  if (isShortNsid(id)) {
    const message = `${quoteValue(id)} has only two segments. An NSID needs three, and the official SDKs reject this one. Add a name, as in ${id}.thing.`;
    return { code: "short-nsid", message };
  }
  const message = `${quoteValue(id)} is not a valid NSID. Write a reversed domain name and then a name of letters and digits, as in com.example.fooBar.`;
  return { code: "invalid-nsid", message };
}

function describeSchemaError(error: ErrorObject, value: unknown, path: JsonPath): string {
  const params: Record<string, unknown> = error.params;
  const subject = path.length
    ? quoteValue(path.findLast((step) => typeof step === "string"))
    : "It";
  switch (error.keyword) {
    case "required":
      return describeMissingKey(String(params.missingProperty), value as object);
    case "const":
      return `${subject} must be ${quoteValue(params.allowedValue)}, not ${quoteValue(value)}.`;
    case "enum": {
      if (path.length === 3 && typeof value === "string" && isPrimaryKind(value)) {
        return `Only the def "main" can be a ${value}. Move this one to a lexicon of its own.`;
      }
      const suggestion =
        typeof value === "string" &&
        (path.at(-1) === "format" ? suggestFormatFix(value) : suggestTypeFixAt(value, path));
      if (suggestion) return `${subject} cannot be ${quoteValue(value)} here. ${suggestion}`;
      const allowed = (params.allowedValues as string[]).join(", ");
      return `${subject} cannot be ${quoteValue(value)} here. Use one of: ${allowed}.`;
    }
    case "minProperties":
      return "The specification wants at least one def in a lexicon. Add one, or delete it.";
    case "minLength":
      return "A name cannot be empty. Write one.";
    default: {
      const isRequiredFlag = path.at(-1) === "required" && value === true;
      const hint = isRequiredFlag ? ' List the field in its object\'s "required".' : "";
      return `${subject} ${error.message ?? "is invalid"}, but is ${quoteValue(value)}.${hint}`;
    }
  }
}

function describeMissingKey(key: string, node: object): string {
  const misspelt = Object.keys(node).find((each) => findClosestName(each, [key]));
  if (misspelt)
    return `${quoteValue(key)} is missing. Is ${quoteValue(misspelt)} meant to be that?`;
  if (key !== "properties" || valueAt(node, "type") !== "object")
    return `${quoteValue(key)} is missing. Add it.`;
  return '"properties" is missing. Add it, even if empty; or, for a field that holds any object, write "type": "unknown".';
}

function suggestTypeFixAt(name: string, path: JsonPath): string | undefined {
  const isDef = path.length === 3;
  if (isDef && /^(union|ref|unknown)$/.test(name))
    return `Lexicon has no ${name} defs: write it out in each field that uses it.`;
  return suggestTypeFix(name);
}
