import type { Model } from "@typespec/compiler";
import { isFutureDef } from "../../lexicon/growth.js";
import { isPrimaryKind, type Def, type RecordDef } from "../../lexicon/types.js";
import { addDecorator } from "../../library/quick-fixes.js";
import { describe, descriptionOf } from "../annotations/descriptions.js";
import { collectExtensions } from "../annotations/extensions.js";
import { stringArgument } from "../annotations/ledger.js";
import { LimitExceededError, type Context, type Declaration, type Declared } from "../context.js";
import { reportConflict } from "../declarations/catalog.js";
import { kindOf, typeExtensionOn } from "../declarations/kinds.js";
import { writeOut } from "../types/fields.js";
import { warnOfFields } from "../types/models.js";
import { lowerObject } from "../types/objects.js";
import { lowerMethod } from "./methods.js";
import { lowerPermissionSet } from "./permission-sets.js";

export function lowerDef(context: Context, { type, name }: Declaration): Def | undefined {
  let def: Def | undefined;
  try {
    def = context.isExhausted ? undefined : lowerDeclared(context, type);
  } catch (error) {
    if (!(error instanceof LimitExceededError)) throw error;
  }
  // The decorators of a def that failed were not all looked at, and are not its fault.
  if (!def) return undefined;
  context.decorators.see(type);
  context.origins.setOwner(def, type);
  if (name === "main" || !isPrimaryKind(def.type)) return def;

  const format = { kind: def.type, main: type.kind === "Operation" ? "main" : "Main" };
  return context.report({ code: "not-main", format, target: type });
}

function lowerDeclared(context: Context, type: Declared): Def | undefined {
  if (type.kind === "Operation") return lowerMethod(context, type);
  const special = type.kind === "Model" ? lowerMarkedModel(context, type) : undefined;
  if (special) return special.def;

  const schema = writeOut(context, type, { target: type });
  if (schema?.type !== "union" && schema?.type !== "ref" && schema?.type !== "unknown")
    return schema;
  const codefixes = type.node && [addDecorator(type.node, "inline")];
  const format = { name: type.name ?? "" };
  return context.report({ code: "union-def", format, target: type, codefixes });
}

/** Undefined for a model that is plain data; otherwise its def, unless that has an error. */
function lowerMarkedModel(context: Context, model: Model): { def: Def | undefined } | undefined {
  const marks = (["rec", "permissionSet", "token"] as const).flatMap(
    (name) => context.decorators.take(model, name) ?? [],
  );
  const newType = typeExtensionOn(model);
  if (newType !== undefined && marks.length === 0)
    return { def: lowerFutureDef(context, model, newType) };
  const kind = kindOf(context, model);
  if (kind !== "record" && kind !== "permission-set" && kind !== "token") return undefined;
  reportConflict(context, marks[0], marks[1]);

  const head = describe({ type: kind } as Def, descriptionOf(context, model));
  collectExtensions(context, head, model);
  if (kind === "record") return { def: completeRecord(context, model, head as RecordDef) };
  warnOfFields(context, model, kind === "token" ? "A token" : "A permission set");
  return { def: kind === "token" ? head : Object.assign(head, lowerPermissionSet(context, model)) };
}

/** A def of a type that Lexicon does not have yet. All of it but the description is extensions. */
function lowerFutureDef(context: Context, model: Model, type: string): Def | undefined {
  const def = { type } as Def;
  if (!isFutureDef(def))
    return context.report({ code: "invalid-extension", format: { key: "type" }, target: model });
  warnOfFields(context, model, "A def of a new type");
  collectExtensions(context, def, model);
  return describe(def, descriptionOf(context, model));
}

function completeRecord(context: Context, model: Model, head: RecordDef): RecordDef | undefined {
  const application = context.decorators.take(model, "rec");
  const schemaDoc = stringArgument(context.decorators.take(model, "schemaDoc"));
  const record = lowerObject(context, model, model);
  if (!record) return undefined;
  context.origins.setOwner(record, model);
  context.origins.setKey(head, "key", application?.args[0]?.node ?? model);
  const key = stringArgument(application) ?? "";
  return Object.assign(head, { key, record: describe(record, schemaDoc) });
}
