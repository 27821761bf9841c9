import { isObject } from "../../../common/json.js";
import { SchemaPath } from "../../../data/schema-path.js";
import { isJsonBody } from "../../../lexicon/json-body.js";
import type { Body, Field } from "../../../lexicon/types.js";
import { element, elementId, select, type Child } from "./dom.js";
import { followRef, getInitialValue } from "./field-schemas.js";
import { renderField, renderObjectFields } from "./fields.js";
import type { FormContext } from "./form-context.js";

/** Renders everything above the form's buttons. */
export function renderSections(form: FormContext): Child {
  return [
    renderAccountAndKey(form),
    form.setup.kind === "record" ? renderRecordFields(form) : renderMethodFields(form),
  ];
}

function renderAccountAndKey(form: FormContext): Child {
  const { stored, accounts, nsid, kind } = form.setup;
  const def = form.index.resolve(nsid)?.def;
  if (stored) return false;
  const accountSelect = select(
    elementId(["account"]),
    accounts.map(({ handle }) => [handle, handle]),
    String(form.draft.get(["account"])),
    (handle) => form.draft.set(["account"], handle),
  );
  const recordKey = def?.type === "record" ? def.key : "any";
  const key = kind === "method" ? "tid" : recordKey;
  const schema: Field =
    key === "nsid"
      ? { type: "string", format: "nsid" }
      : {
          type: "string",
          format: "record-key",
          description: "If it is not set, one is made from the time.",
        };
  return [
    element(
      "div",
      { className: "field" },
      element(
        "div",
        { className: "head" },
        element("label", { className: "name", htmlFor: accountSelect.id }, "Account"),
      ),
      accountSelect,
    ),
    key !== "tid" &&
      !key.startsWith("literal:") &&
      renderRootField(form, "rkey", "Record key", schema, key === "nsid"),
  ];
}

function renderRootField(
  form: FormContext,
  key: string,
  label: string,
  schema: Field,
  isRequired = true,
): Child {
  return renderField(form, {
    path: [key],
    label,
    schemaPath: SchemaPath.start(schema, form.setup.nsid),
    isRequired,
    mayBeNull: false,
  });
}

/** Renders an object's fields directly in the form, without a group around them. */
function renderInline(form: FormContext, key: string, start: SchemaPath): Child {
  const schemaPath = followRef(form.index, start);
  const { schema } = schemaPath;
  form.draft.contents.root[key] ??= getInitialValue(form.index, schemaPath);
  const canInline =
    (schema.type === "object" || schema.type === "params") &&
    isObject(form.draft.get([key])) &&
    form.draft.getNoteText([key], "unparsed") === undefined;
  return canInline
    ? renderObjectFields(form, { path: [key], schemaPath }, schema)
    : renderRootField(form, key, key, schema as Field);
}

function renderRecordFields(form: FormContext): Child {
  const { nsid } = form.setup;
  return renderInline(form, "record", SchemaPath.start({ type: "ref", ref: nsid }, nsid));
}

function renderMethodFields(form: FormContext): Child {
  const { nsid } = form.setup;
  const def = form.index.resolve(nsid)?.def;
  if (def?.type !== "query" && def?.type !== "procedure") return false;
  const input = def.type === "procedure" ? def.input : undefined;
  const body = input && getJsonSchema(input);
  return [
    def.parameters && [
      element("h2", {}, "Parameters"),
      renderInline(form, "params", SchemaPath.start(def.parameters, nsid)),
    ],
    input && [
      element("h2", {}, "Input"),
      body
        ? renderInline(form, "input", SchemaPath.start(body, nsid))
        : renderRootField(form, "input", "input", { type: "blob", accept: [input.encoding] }),
    ],
  ];
}

function getJsonSchema(input: Body): Field | undefined {
  if (input.schema && isJsonBody(input)) return input.schema;
  return input.encoding === "application/json" ? { type: "unknown" } : undefined;
}
