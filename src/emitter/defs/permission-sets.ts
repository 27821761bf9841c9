import type { DecoratorApplication, DiagnosticTarget, Model, Type } from "@typespec/compiler";
import { isObject, setKey, show } from "../../common/json.js";
import { canGrant, targetsKey } from "../../lexicon/permissions.js";
import { isNsid } from "../../lexicon/refs.js";
import type { Permission, PermissionSetDef } from "../../lexicon/types.js";
import { jsonArgument } from "../annotations/extensions.js";
import { isInherited, stringArgument } from "../annotations/ledger.js";
import { listed } from "../annotations/lists.js";
import type { Context } from "../context.js";
import { kindOf, nameOfType } from "../declarations/kinds.js";
import { refuseType } from "../types/fields.js";

type Resource = "repo" | "rpc";

export function lowerPermissionSet(context: Context, model: Model): PermissionSetDef {
  const entries = context.decorators.takeAll(model, "repo", "rpc", "permission");
  const permissions = entries.flatMap((entry) => lowerEntry(context, model, entry) ?? []);
  const set = { type: "permission-set" } as PermissionSetDef;
  addTexts(context, set, model, "title");
  addTexts(context, set, model, "detail");
  return Object.assign(set, { permissions });
}

function addTexts(
  context: Context,
  set: PermissionSetDef,
  model: Model,
  key: "title" | "detail",
): void {
  const byLanguage = new Map<string | undefined, DecoratorApplication>();
  for (const application of context.decorators.takeAll(model, key)) {
    const language = stringArgument(application, 1);
    const earlier = byLanguage.get(language);
    if (earlier?.node && !isInherited(model, earlier)) {
      const format = { what: `A @${key} that a later one in the same language replaces` };
      context.report({ code: "no-effect", format, target: earlier.node });
    }
    byLanguage.set(language, application);
  }
  const plain = stringArgument(byLanguage.get(undefined));
  if (plain !== undefined) set[key] = plain;
  for (const [language, application] of byLanguage) {
    if (language === undefined) continue;
    setKey((set[`${key}:lang`] ??= {}), language, stringArgument(application));
  }
}

function lowerEntry(
  context: Context,
  model: Model,
  application: DecoratorApplication,
): Permission | undefined {
  const target = application.node ?? model;
  const [first, second] = application.args;
  const fields = jsonArgument(context, second, target);
  const decorator = application.definition?.name.slice(1);
  const entry: Permission = { type: "permission", resource: stringArgument(application) ?? "" };

  if (decorator === "repo" || decorator === "rpc") {
    if (first?.value.entityKind !== "Type") return undefined;
    const nsids = listed(first.value, first.node).map(({ type, node }) =>
      nsidOf(context, decorator, type, node ?? target),
    );
    if (!nsids.every((nsid) => nsid !== undefined)) return undefined;
    entry.resource = decorator;
    entry[targetsKey(decorator)] = nsids;
  }
  for (const [key, value] of Object.entries(isObject(fields) ? fields : {})) {
    if (!Object.hasOwn(entry, key)) setKey(entry, key, value);
    else context.report({ code: "no-effect", format: { what: `A second ${show(key)}` }, target });
  }
  return context.origins.set(entry, { target });
}

function nsidOf(
  context: Context,
  resource: Resource,
  type: Type,
  target: DiagnosticTarget,
): string | undefined {
  // A wildcard is written as asked, and the rule on permissions says that a PDS drops it.
  if (type.kind === "String" && (isNsid(type.value) || type.value.endsWith("*"))) return type.value;
  if (type.kind === "Namespace") return refuseType(context, type, target);

  const declaration = context.declarations.get(type);
  if (declaration?.name === "main") {
    const kind = kindOf(context, declaration.type);
    if (canGrant(resource, kind) || kind === undefined) return declaration.nsid;
  }
  const wanted = resource === "repo" ? "a record's Main" : "a method's main";
  const format = { decorator: resource, wanted, type: nameOfType(context, type) };
  return context.report({ code: "invalid-permission", format, target });
}
