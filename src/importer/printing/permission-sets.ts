import type { Json } from "../../common/json.js";
import { canGrant, getPermissionTargetsKey, REPO_ACTIONS } from "../../lexicon/permissions.js";
import { isNsid } from "../../lexicon/refs.js";
import type { Permission, PermissionSetDef } from "../../lexicon/types.js";
import { quote } from "../../library/ast-helpers.js";
import type { NamespacePrinter } from "./namespace-printer.js";
import { printDecorator, printValue } from "./typespec-syntax.js";

/** The options of `@repo` and `@rpc`, and the values that each one's type admits. */
const OPTIONS: Record<"repo" | "rpc", Map<string, (value: Json) => boolean>> = {
  repo: new Map([
    ["action", (value) => Array.isArray(value) && value.every((a) => REPO_ACTIONS.includes(a))],
  ]),
  rpc: new Map<string, (value: Json) => boolean>([
    ["aud", (value) => typeof value === "string"],
    ["inheritAud", (value) => typeof value === "boolean"],
  ]),
};

export function printPermissionDecorators(
  printer: NamespacePrinter,
  set: PermissionSetDef,
): string[] {
  const texts = (["title", "detail"] as const).flatMap((key) => [
    ...printDecorator(key, set[key]),
    ...Object.entries(set[`${key}:lang`] ?? {}).flatMap(([lang, text]) =>
      printDecorator(key, text, lang),
    ),
  ]);
  const entries = set.permissions.flatMap((entry, index) => printPermission(printer, entry, index));
  return ["@permissionSet", ...texts, ...entries];
}

function printPermission(printer: NamespacePrinter, entry: Permission, index: number): string[] {
  const { resource } = entry;
  const fields = Object.entries(entry).filter(([key]) => key !== "type" && key !== "resource");
  const generic = printDecorator(
    "permission",
    resource,
    fields.length ? Object.fromEntries(fields) : undefined,
  );
  if (resource !== "repo" && resource !== "rpc") return generic;

  const targets = entry[getPermissionTargetsKey(resource)];
  const rest = fields.filter(([key]) => key !== getPermissionTargetsKey(resource));
  const options = rest.filter(([key]) => OPTIONS[resource].has(key));
  const isTarget = (each: Json): each is string => isNsid(each) || each === "*";
  if (!Array.isArray(targets) || !targets.every(isTarget)) return generic;
  if (!options.every(([key, value]) => OPTIONS[resource].get(key)?.(value))) return generic;

  const names = targets.map((nsid) => {
    const target = printer.findDef(nsid);
    return target && canGrant(resource, target.kind)
      ? printer.printDefReference(target)
      : quote(nsid);
  });
  const tail = options.length ? `, ${printValue(Object.fromEntries(options))}` : "";
  const unknownFields = rest.filter(([key]) => !OPTIONS[resource].has(key));
  return [
    `@${resource}([${names.join(", ")}]${tail})`,
    ...unknownFields.flatMap(([key, value]) =>
      printDecorator("extension", key, value, `permissions/${index}`),
    ),
  ];
}
