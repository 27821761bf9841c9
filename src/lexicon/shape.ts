import type { ErrorObject } from "ajv";
import type { Finding, FindingCode } from "./findings.js";
import { validate } from "./generated/validate.js";
import { isObject, show, valueAt } from "./json.js";
import { isShortNsid } from "./refs.js";
import { isPrimaryKind, type JsonPath } from "./types.js";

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
  return [...findings.values()];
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
      return `${show(params.missingProperty)} is missing. Add it.`;
    case "const":
      return `${subject} must be ${show(params.allowedValue)}, not ${show(value)}.`;
    case "enum": {
      if (path.length === 3 && typeof value === "string" && isPrimaryKind(value)) {
        return `Only the def "main" can be a ${value}. Move this one to a lexicon of its own.`;
      }
      const allowed = (params.allowedValues as string[]).join(", ");
      return `${subject} cannot be ${show(value)} here. Use one of: ${allowed}.`;
    }
    case "minProperties":
      return "The specification wants at least one def in a lexicon. Add one, or delete it.";
    case "minLength":
      return "A name cannot be empty. Write one.";
    default:
      return `${subject} ${error.message ?? "is invalid"}, but is ${show(value)}.`;
  }
}
