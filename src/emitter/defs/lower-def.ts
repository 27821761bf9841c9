import type { Model } from "@typespec/compiler";
import { isFutureDef } from "../../lexicon/future-types.js";
import { isPrimaryKind, type Def, type RecordDef } from "../../lexicon/types.js";
import { addDecorator } from "../../library/quick-fixes.js";
import { getStringArgument } from "../annotations/decorator-usage.js";
import { getDescription, setDescription } from "../annotations/descriptions.js";
import { collectExtensions } from "../annotations/extension-decorator.js";
import { getDefKind, getFutureTypeName } from "../declarations/classify-types.js";
import { reportConflict } from "../declarations/collect-lexicons.js";
import {
  LimitExceededError,
  type Context,
  type Declaration,
  type DeclaredType,
} from "../lowering-context.js";
import { reportIgnoredFields } from "../types/arrays-blobs-and-inline-models.js";
import { lowerInline } from "../types/lower-type.js";
import { lowerObject } from "../types/objects.js";
import { lowerMethod } from "./methods.js";
import { lowerPermissionSet } from "./permission-sets.js";

export function lowerDef(context: Context, { type, name }: Declaration): Def | undefined {
  let def: Def | undefined;
  try {
    def = context.isOverStepLimit ? undefined : lowerDeclaredType(context, type);
  } catch (error) {
    if (!(error instanceof LimitExceededError)) throw error;
  }
  // Lowering stopped before it read all the decorators, so they must not be reported as unused.
  if (!def) return undefined;
  context.decorators.track(type);
  context.origins.setOwner(def, type);
  if (name === "main" || !isPrimaryKind(def.type)) return def;

  const format = { kind: def.type, main: type.kind === "Operation" ? "main" : "Main" };
  return context.report({ code: "not-main", format, target: type });
}

function lowerDeclaredType(context: Context, type: DeclaredType): Def | undefined {
  if (type.kind === "Operation") return lowerMethod(context, type);
  const special = type.kind === "Model" ? lowerSpecialModel(context, type) : undefined;
  if (special) return special.def;

  const schema = lowerInline(context, type, { target: type });
  if (schema?.type !== "union" && schema?.type !== "ref" && schema?.type !== "unknown")
    return schema;
  const codefixes = type.node && [addDecorator(type.node, "inline")];
  const format = { name: type.name ?? "" };
  return context.report({ code: "union-def", format, target: type, codefixes });
}

/** Lowers a record, permission set, token or future def. Returns undefined for a plain data model. */
function lowerSpecialModel(context: Context, model: Model): { def: Def | undefined } | undefined {
  const kindDecorators = (["rec", "permissionSet", "token"] as const).flatMap(
    (name) => context.decorators.take(model, name) ?? [],
  );
  const futureType = getFutureTypeName(model);
  if (futureType !== undefined && kindDecorators.length === 0)
    return { def: lowerFutureDef(context, model, futureType) };
  const kind = getDefKind(context, model);
  if (kind !== "record" && kind !== "permission-set" && kind !== "token") return undefined;
  reportConflict(context, kindDecorators[0], kindDecorators[1]);

  const head = setDescription({ type: kind } as Def, getDescription(context, model));
  collectExtensions(context, head, model);
  if (kind === "record") return { def: completeRecord(context, model, head as RecordDef) };
  reportIgnoredFields(context, model, kind === "token" ? "A token" : "A permission set");
  return { def: kind === "token" ? head : Object.assign(head, lowerPermissionSet(context, model)) };
}

/** Lowers a def of a type that Lexicon does not have yet. It has only a description and extensions. */
function lowerFutureDef(context: Context, model: Model, type: string): Def | undefined {
  const def = { type } as Def;
  if (!isFutureDef(def))
    return context.report({ code: "invalid-extension", format: { key: "type" }, target: model });
  reportIgnoredFields(context, model, "A def of a new type");
  collectExtensions(context, def, model);
  return setDescription(def, getDescription(context, model));
}

function completeRecord(context: Context, model: Model, head: RecordDef): RecordDef | undefined {
  const application = context.decorators.take(model, "rec");
  const schemaDoc = getStringArgument(context.decorators.take(model, "schemaDoc"));
  const record = lowerObject(context, model, model);
  if (!record) return undefined;
  context.origins.setOwner(record, model);
  context.origins.setKey(head, "key", application?.args[0]?.node ?? model);
  const key = getStringArgument(application) ?? "";
  return Object.assign(head, { key, record: setDescription(record, schemaDoc) });
}
