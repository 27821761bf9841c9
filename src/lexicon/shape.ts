import type { ErrorObject } from "ajv";
import { isObject, show, valueAt, type JsonPath } from "../common/json.js";
import { nearMiss } from "../common/near-miss.js";
import type { Finding, FindingCode } from "./findings.js";
import { validate } from "./generated/validate.js";
import { mayBeNew, remedyForFormat, remedyForType } from "./growth.js";
import { isShortNsid } from "./refs.js";
import { isPrimaryKind } from "./types.js";

/** Checks a value against the meta-schema. With no findings, it is a `LexiconDocument`. */
export function checkShape(document: object): Finding[] {
  if (validate(document)) return [];
  const findings = new Map<string, Finding>();
  for (const error of validate.errors ?? []) {
    // These only say that some other error was found below them.
    if (error.keyword === "if" || error.keyword === "propertyNames") continue;
    const missing: unknown = error.params.missingProperty;
    const place = `${error.instancePath} ${String(missing)}`;
    if (!findings.has(place)) findings.set(place, toFinding(document, error));
  }
  return [...findings.values()].filter((finding) => !isGrowth(finding));
}

/** A new type of def, or a new format, is left to a rule that only warns. */
function isGrowth({ node, key, path }: Finding): boolean {
  const isDefType = key === "type" && path.length === 3 && path[0] === "defs";
  const isDescribed = typeof (valueAt(node, "description") ?? "") === "string";
  return ((isDefType && isDescribed) || key === "format") && mayBeNew(key, valueAt(node, key));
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
  const problem = isId
    ? explainId(value as string)
    : { code, message: explain(error, value, path) };
  return { ...problem, node, key, path };
}

function explainId(id: string): Pick<Finding, "code" | "message"> {
  if (isShortNsid(id)) {
    const message = `${show(id)} has only two segments. An NSID needs three, and the official SDKs reject this one. Add a name, as in ${id}.thing.`;
    return { code: "short-nsid", message };
  }
  const message = `${show(id)} is not a valid NSID. Write a reversed domain name and then a name of letters and digits, as in com.example.fooBar.`;
  return { code: "invalid-nsid", message };
}

function explain(error: ErrorObject, value: unknown, path: JsonPath): string {
  const params: Record<string, unknown> = error.params;
  const subject = path.length ? show(path.findLast((step) => typeof step === "string")) : "It";
  switch (error.keyword) {
    case "required":
      return explainMissing(String(params.missingProperty), value as object);
    case "const":
      return `${subject} must be ${show(params.allowedValue)}, not ${show(value)}.`;
    case "enum": {
      if (path.length === 3 && typeof value === "string" && isPrimaryKind(value)) {
        return `Only the def "main" can be a ${value}. Move this one to a lexicon of its own.`;
      }
      const remedy =
        typeof value === "string" &&
        (path.at(-1) === "format" ? remedyForFormat(value) : remedyForPlacedType(value, path));
      if (remedy) return `${subject} cannot be ${show(value)} here. ${remedy}`;
      const allowed = (params.allowedValues as string[]).join(", ");
      return `${subject} cannot be ${show(value)} here. Use one of: ${allowed}.`;
    }
    case "minProperties":
      return "The specification wants at least one def in a lexicon. Add one, or delete it.";
    case "minLength":
      return "A name cannot be empty. Write one.";
    default:
      return `${subject} ${error.message ?? "is invalid"}, but is ${show(value)}.${path.at(-1) === "required" && value === true ? ' List the field in its object\'s "required".' : ""}`;
  }
}

function explainMissing(key: string, node: object): string {
  const misspelt = Object.keys(node).find((each) => nearMiss(each, [key]));
  if (misspelt) return `${show(key)} is missing. Is ${show(misspelt)} meant to be that?`;
  if (key !== "properties" || valueAt(node, "type") !== "object")
    return `${show(key)} is missing. Add it.`;
  return '"properties" is missing. Add it, even if empty; or, for a field that holds any object, write "type": "unknown".';
}

function remedyForPlacedType(name: string, path: JsonPath): string | undefined {
  const isDef = path.length === 3;
  if (isDef && /^(union|ref|unknown)$/.test(name))
    return `Lexicon has no ${name} defs: write it out in each field that uses it.`;
  return remedyForType(name);
}
