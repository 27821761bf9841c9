import type { DecoratorApplication, DiagnosticTarget, Model, Type } from "@typespec/compiler";
import { isObject, quoteValue, setKey } from "../../common/json.js";
import { canGrant, getPermissionTargetsKey } from "../../lexicon/permissions.js";
import { isNsid } from "../../lexicon/refs.js";
import type { Permission, PermissionSetDef } from "../../lexicon/types.js";
import { getStringArgument, isInherited } from "../annotations/decorator-usage.js";
import { getJsonArgument } from "../annotations/extension-decorator.js";
import { flattenTypeList } from "../annotations/type-list-arguments.js";
import { formatTypeName, getDefKind } from "../declarations/classify-types.js";
import type { Context } from "../lowering-context.js";
import { reportUnsupportedType } from "../types/lower-type.js";

type Resource = "repo" | "rpc";

export function lowerPermissionSet(context: Context, model: Model): PermissionSetDef {
  const entries = context.decorators.takeAll(model, "repo", "rpc", "permission");
  const permissions = entries.flatMap((entry) => lowerPermission(context, model, entry) ?? []);
  const set = { type: "permission-set" } as PermissionSetDef;
  addLocalizedText(context, set, model, "title");
  addLocalizedText(context, set, model, "detail");
  return Object.assign(set, { permissions });
}

function addLocalizedText(
  context: Context,
  set: PermissionSetDef,
  model: Model,
  key: "title" | "detail",
): void {
  const byLanguage = new Map<string | undefined, DecoratorApplication>();
  for (const application of context.decorators.takeAll(model, key)) {
    const language = getStringArgument(application, 1);
    const earlier = byLanguage.get(language);
    if (earlier?.node && !isInherited(model, earlier)) {
      const format = { what: `A @${key} that a later one in the same language replaces` };
      context.report({ code: "no-effect", format, target: earlier.node });
    }
    byLanguage.set(language, application);
  }
  const plain = getStringArgument(byLanguage.get(undefined));
  if (plain !== undefined) set[key] = plain;
  for (const [language, application] of byLanguage) {
    if (language === undefined) continue;
    setKey((set[`${key}:lang`] ??= {}), language, getStringArgument(application));
  }
}

function lowerPermission(
  context: Context,
  model: Model,
  application: DecoratorApplication,
): Permission | undefined {
  const target = application.node ?? model;
  const [first, second] = application.args;
  const fields = getJsonArgument(context, second, target);
  const decorator = application.definition?.name.slice(1);
  const entry: Permission = { type: "permission", resource: getStringArgument(application) ?? "" };

  if (decorator === "repo" || decorator === "rpc") {
    if (first?.value.entityKind !== "Type") return undefined;
    const nsids = flattenTypeList(first.value, first.node).map(({ type, node }) =>
      resolveGrantedNsid(context, decorator, type, node ?? target),
    );
    if (!nsids.every((nsid) => nsid !== undefined)) return undefined;
    entry.resource = decorator;
    entry[getPermissionTargetsKey(decorator)] = nsids;
  }
  for (const [key, value] of Object.entries(isObject(fields) ? fields : {})) {
    if (!Object.hasOwn(entry, key)) setKey(entry, key, value);
    else
      context.report({
        code: "no-effect",
        format: { what: `A second ${quoteValue(key)}` },
        target,
      });
  }
  return context.origins.set(entry, { target });
}

function resolveGrantedNsid(
  context: Context,
  resource: Resource,
  type: Type,
  target: DiagnosticTarget,
): string | undefined {
  // A wildcard is emitted as it is. The permissions rule then reports that a PDS drops it.
  if (type.kind === "String" && (isNsid(type.value) || type.value.endsWith("*"))) return type.value;
  if (type.kind === "Namespace") return reportUnsupportedType(context, type, target);

  const declaration = context.declarations.get(type);
  if (declaration?.name === "main") {
    const kind = getDefKind(context, declaration.type);
    if (canGrant(resource, kind) || kind === undefined) return declaration.nsid;
  }
  const expected = resource === "repo" ? "a record's Main" : "a method's main";
  const format = { decorator: resource, wanted: expected, type: formatTypeName(context, type) };
  return context.report({ code: "invalid-permission", format, target });
}
