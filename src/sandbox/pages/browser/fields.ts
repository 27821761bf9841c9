import { isObject, type Json } from "../../../common/json.js";
import { describeConstraints } from "../../../generators/prose/describe-constraints.js";
import { toPlainText } from "../../../generators/prose/formatted-text.js";
import { hasStrongRefShape } from "../../../lexicon/link-descriptions.js";
import { isNullable, isRequired } from "../../../lexicon/required-and-nullable.js";
import type {
  ArraySchema,
  Field,
  ObjectSchema,
  Params,
  UnionSchema,
} from "../../../lexicon/types.js";
import { button, element, elementId, select, type Child } from "./dom.js";
import {
  canUseTypedInput,
  enterDef,
  followRef,
  getInitialUnionValue,
  getInitialValue,
} from "./field-schemas.js";
import { getPresence, type FieldSlot, type FormContext } from "./form-context.js";
import { jsonInput, otherFieldsInput } from "./json-inputs.js";
import { linkPicker } from "./link-picker.js";
import { scalarInput } from "./scalar-inputs.js";

/** Renders a field's name, description, limits and input, and a container for its error. */
export function renderField(
  form: FormContext,
  declared: FieldSlot,
  tools: Child = false,
): HTMLElement {
  const slot = { ...declared, schemaPath: followRef(form.index, declared.schemaPath) };
  const { path, label, schemaPath, isRequired } = slot;
  const { schema } = schemaPath;
  const value = form.draft.get(path);
  // A union keeps its type selector even while a type that it does not list is edited as JSON.
  const hasOwnControl =
    canUseTypedInput(schemaPath, value) &&
    (form.draft.getNoteText(path, "unparsed") === undefined ||
      (schema.type === "union" && isObject(value)));
  const isGroup =
    hasOwnControl &&
    (schema.type === "array" ||
      schema.type === "params" ||
      (schema.type === "object" && !hasStrongRefShape(schema)));
  const isItem = typeof path.at(-1) === "number";
  const limits = isItem ? "" : toPlainText(describeConstraints(schema));
  const defDescription = hasStrongRefShape(schema) ? "" : schema.description;
  const description = isItem ? "" : (declared.schemaPath.schema.description ?? defDescription);
  const typeLabel = getTypeLabel(schema);

  const field = element(
    "div",
    {
      className: `field${isGroup ? " group" : ""}${isItem ? " item" : ""}`,
      id: elementId(path, "field"),
    },
    element(
      "div",
      { className: "head" },
      isGroup
        ? element("span", { className: "name", id: elementId(path, "name") }, label)
        : element(
            "label",
            { className: "name", id: elementId(path, "name"), htmlFor: elementId(path) },
            label,
          ),
      typeLabel && !isItem && element("span", { className: "type" }, typeLabel),
      isRequired && !isItem && element("span", { className: "tag required" }, "required"),
      element("span", { className: "tools" }, !isItem && renderPresenceSelect(form, slot), tools),
    ),
    element(
      "div",
      { id: elementId(path, "about") },
      description && element("p", { className: "about" }, description.replaceAll("`", "")),
      limits && element("p", { className: "limits" }, limits),
    ),
    element("p", { className: "error", id: elementId(path, "error"), hidden: true }),
    hasOwnControl ? renderControl(form, slot, value) : jsonInput(form, slot),
  );
  if (isGroup)
    Object.assign(field, { role: "group" }).setAttribute(
      "aria-labelledby",
      elementId(path, "name"),
    );
  for (const control of field.querySelectorAll("input, select, textarea, button")) {
    if (control.hasAttribute("aria-describedby")) continue;
    const parts = control.id === elementId(path) ? ["error", "about"] : ["name"];
    control.setAttribute(
      "aria-describedby",
      parts.map((memberSlot) => elementId(path, memberSlot)).join(" "),
    );
  }
  return field;
}

function getTypeLabel(schema: Field | Params): string | undefined {
  if (schema.type === "string") return schema.format;
  return schema.type === "ref" || schema.type === "unknown" ? "JSON" : undefined;
}

/** Lets the user choose between absent, null and set, since an empty or false value is not the same as none. */
function renderPresenceSelect(
  form: FormContext,
  { path, schemaPath, isRequired, mayBeNull }: FieldSlot,
): Child {
  const { schema } = schemaPath;
  const value = form.draft.get(path);
  const mayBeEmpty =
    schema.type === "string" &&
    !schema.format &&
    !schema.enum &&
    !schema.minLength &&
    !schema.minGraphemes &&
    schema.const === undefined;
  const hasImplicitValue = value === undefined && ("const" in schema || schema.type === "boolean");
  const hasChoice = !isRequired || mayBeNull || mayBeEmpty || value === null || hasImplicitValue;
  if (!hasChoice) return false;
  const options: [string, string][] = [
    ["absent", "Not set"],
    ["set", "Set"],
  ];
  if (mayBeNull || value === null) options.push(["null", "Null"]);
  const presenceSelect = select(
    elementId(path, "presence"),
    options,
    getPresence(value),
    (choice) => {
      let initialValue: Json | undefined;
      if (choice === "null") initialValue = null;
      else if (choice !== "absent") initialValue = getInitialValue(form.index, schemaPath);
      form.draft.switchChoice(path, getPresence(form.draft.get(path)), choice, initialValue);
      form.render();
    },
  );
  return Object.assign(presenceSelect, { className: "presence", ariaLabel: "Presence" });
}

function renderControl(form: FormContext, slot: FieldSlot, value: Json | undefined): Child {
  const { path, schemaPath, label } = slot;
  const { schema } = schemaPath;
  switch (schema.type) {
    case "array":
      return renderArray(form, slot, schema, Array.isArray(value) ? value : []);
    case "union":
      return renderUnion(form, slot, schema, value);
    case "object":
    case "params":
      if (hasStrongRefShape(schema)) return renderStrongRef(form, slot, schema, value);
      if (isObject(value))
        return element("div", { className: "nest" }, renderObjectFields(form, slot, schema));
      return button(`Add ${label}`, elementId(path, "add"), () => {
        form.draft.set(path, getInitialValue(form.index, schemaPath));
        form.render(elementId(path, "field"));
      });
    case "boolean":
    case "integer":
    case "string":
    case "bytes":
    case "cid-link":
    case "blob":
      return scalarInput(form, slot, schema);
    case "ref":
    case "unknown":
      return jsonInput(form, slot);
    default:
      schema satisfies never;
      return scalarInput(form, slot, schema);
  }
}

export function renderObjectFields(
  form: FormContext,
  { path, schemaPath }: Pick<FieldSlot, "path" | "schemaPath">,
  schema: ObjectSchema | Params,
): Child {
  const properties = Object.entries(schema.properties).filter(
    ([name]) => name !== "$type" || !schemaPath.def,
  );
  return [
    properties.map(([name, field]) =>
      renderField(form, {
        path: [...path, name],
        label: name,
        schemaPath: schemaPath.toField(name, field),
        isRequired: isRequired(schema, name),
        mayBeNull: isNullable(schema, name),
      }),
    ),
    otherFieldsInput(form, path, ["$type", ...Object.keys(schema.properties)]),
  ];
}

function renderStrongRef(
  form: FormContext,
  slot: FieldSlot,
  schema: ObjectSchema | Params,
  value: Json | undefined,
  id = elementId(slot.path),
): Child {
  const { path, schemaPath } = slot;
  const picker = linkPicker(
    form,
    schemaPath,
    id,
    isObject(value) ? value.uri : undefined,
    (choice) => {
      const hasLink = schema.properties.cid?.type === "cid-link";
      const existing = isObject(value) ? value : {};
      if (choice) {
        const cid = hasLink ? { $link: choice.cid } : choice.cid;
        form.draft.set(path, { ...existing, uri: choice.uri, cid });
      } else {
        form.draft.set(path, "$type" in existing ? { $type: existing.$type as Json } : undefined);
      }
      form.render();
    },
  );
  if (id !== elementId(path)) picker.ariaLabel = "Choose a record";
  const manualEntry = isObject(value)
    ? element(
        "details",
        { id: elementId(path, "by-hand") },
        element("summary", {}, "URI and CID"),
        element("div", { className: "nest" }, renderObjectFields(form, slot, schema)),
      )
    : button("Enter by hand", elementId(path, "add"), () => {
        form.draft.set(path, {});
        form.render(elementId([...path, "uri"]));
      });
  return [picker, manualEntry];
}

function renderArray(
  form: FormContext,
  { path, label, schemaPath }: FieldSlot,
  schema: ArraySchema,
  list: Json[],
): Child {
  const indexes = [...list.keys()];
  const items = schemaPath.toItems(schema.items);
  const reorder = (order: number[], focusedId: string) => (): void => {
    form.draft.reorderItems(path, order);
    form.render(focusedId);
  };
  const fields = indexes.map((index) => {
    const itemPath = [...path, index];
    const tools = [
      index > 0 &&
        button(
          "Move up",
          elementId(itemPath, "up"),
          reorder(
            indexes.with(index, index - 1).with(index - 1, index),
            elementId([...path, index - 1], "field"),
          ),
        ),
      button(
        "Remove",
        elementId(itemPath, "remove"),
        reorder(indexes.toSpliced(index, 1), elementId(path, "add")),
      ),
    ];
    return renderField(
      form,
      {
        path: itemPath,
        label: `${label} ${index + 1}`,
        schemaPath: items,
        isRequired: true,
        mayBeNull: false,
      },
      tools,
    );
  });
  const add = button(`Add to ${label}`, elementId(path, "add"), () => {
    const current = form.draft.get(path);
    if (!Array.isArray(current)) form.draft.set(path, []);
    form.draft.set([...path, indexes.length], getInitialValue(form.index, items));
    form.render(elementId([...path, indexes.length], "field"));
  });
  add.disabled = list.length >= (schema.maxLength ?? Infinity);
  return [fields.length > 0 && element("div", { className: "nest" }, fields), add];
}

const OTHER_TYPE = "other";

function renderUnion(
  form: FormContext,
  slot: FieldSlot,
  schema: UnionSchema,
  value: Json | undefined,
): Child {
  const { path, schemaPath } = slot;
  const members = form.index.getUnionMembers(schema, schemaPath.nsid);
  const member = members.find(
    ({ ref }) =>
      isObject(value) &&
      value.$type === ref &&
      form.draft.getNoteText(path, "unparsed") === undefined,
  );
  const selected = member?.ref ?? (isObject(value) ? OTHER_TYPE : "");
  const options = members.map(({ ref }): [string, string] => [ref, ref]);
  if (!schema.closed || selected === OTHER_TYPE || members.length < schema.refs.length)
    options.push([OTHER_TYPE, "Another type, as JSON"]);
  const typeSelect = select(
    elementId(path),
    [["", "Choose a type…"], ...options],
    selected,
    (ref) => {
      const next = members.find((each) => each.ref === ref);
      const initialValue = next
        ? getInitialUnionValue(form.index, schemaPath, next)
        : { $type: "" };
      form.draft.switchChoice(path, selected, ref, ref ? initialValue : undefined);
      form.render();
    },
  );
  const inner = member && enterDef(schemaPath, member);
  if (inner?.schema.type !== "object")
    return [typeSelect, selected === OTHER_TYPE && jsonInput(form, slot, elementId(path, "json"))];
  const memberSlot = { ...slot, schemaPath: inner };
  return [
    typeSelect,
    element(
      "div",
      { className: "nest" },
      hasStrongRefShape(inner.schema)
        ? renderStrongRef(form, memberSlot, inner.schema, value, elementId(path, "picker"))
        : renderObjectFields(form, memberSlot, inner.schema),
    ),
  ];
}
