import { isObject } from "../../../common/json.js";
import { Trail } from "../../../data/trail.js";
import { isJsonBody } from "../../../generators/fields.js";
import type { Field } from "../../../lexicon/types.js";
import { element, idOf, select, type Child } from "./dom.js";
import { fieldOf, fieldsOf } from "./fields.js";
import type { Form } from "./form.js";
import { blankOf, resolved } from "./shapes.js";

/** All that a form has above its buttons. */
export function sectionsOf(form: Form): Child {
  return [
    whoAndWhere(form),
    form.setup.kind === "record" ? recordFields(form) : methodFields(form),
  ];
}

function whoAndWhere(form: Form): Child {
  const { stored, accounts, nsid, kind } = form.setup;
  const def = form.index.resolve(nsid)?.def;
  if (stored) return false;
  const chooser = select(
    idOf(["account"]),
    accounts.map(({ handle }) => [handle, handle]),
    String(form.draft.get(["account"])),
    (handle) => form.draft.set(["account"], handle),
  );
  const key = kind === "method" ? "tid" : def?.type === "record" ? def.key : "any";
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
        element("label", { className: "name", htmlFor: chooser.id }, "Account"),
      ),
      chooser,
    ),
    key !== "tid" &&
      !key.startsWith("literal:") &&
      part(form, "rkey", "Record key", schema, key === "nsid"),
  ];
}

function part(form: Form, key: string, label: string, schema: Field, isRequired = true): Child {
  return fieldOf(form, {
    path: [key],
    label,
    trail: Trail.start(schema, form.setup.nsid),
    isRequired,
    mayBeNull: false,
  });
}

/** An object's fields stand in the form itself. */
function opened(form: Form, key: string, start: Trail): Child {
  const trail = resolved(form.index, start);
  const { schema } = trail;
  form.draft.contents.root[key] ??= blankOf(form.index, trail);
  const isOpen =
    (schema.type === "object" || schema.type === "params") &&
    isObject(form.draft.get([key])) &&
    form.draft.textAt([key], "unparsed") === undefined;
  return isOpen
    ? fieldsOf(form, { path: [key], trail }, schema)
    : part(form, key, key, schema as Field);
}

function recordFields(form: Form): Child {
  const { nsid } = form.setup;
  return opened(form, "record", Trail.start({ type: "ref", ref: nsid }, nsid));
}

function methodFields(form: Form): Child {
  const { nsid } = form.setup;
  const def = form.index.resolve(nsid)?.def;
  if (def?.type !== "query" && def?.type !== "procedure") return false;
  const input = def.type === "procedure" ? def.input : undefined;
  const body =
    input?.schema && isJsonBody(input)
      ? input.schema
      : input?.encoding === "application/json"
        ? ({ type: "unknown" } as const)
        : undefined;
  return [
    def.parameters && [
      element("h2", {}, "Parameters"),
      opened(form, "params", Trail.start(def.parameters, nsid)),
    ],
    input && [
      element("h2", {}, "Input"),
      body
        ? opened(form, "input", Trail.start(body, nsid))
        : part(form, "input", "input", { type: "blob", accept: [input.encoding] }),
    ],
  ];
}
