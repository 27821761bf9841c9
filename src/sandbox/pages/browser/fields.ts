import { isObject, type Json } from "../../../common/json.js";
import { limitsInWords } from "../../../generators/prose/limits.js";
import { plainTextOf } from "../../../generators/prose/model.js";
import { isLikeStrongRef } from "../../../lexicon/links.js";
import { isNullable, isRequired } from "../../../lexicon/presence.js";
import type {
  ArraySchema,
  Field,
  ObjectSchema,
  Params,
  UnionSchema,
} from "../../../lexicon/types.js";
import { button, element, idOf, select, type Child } from "./dom.js";
import { getPresence, type Form, type Slot } from "./form.js";
import { leafInput } from "./inputs.js";
import { jsonInput, otherFieldsInput } from "./json-inputs.js";
import { linkPicker } from "./picker.js";
import { blankMemberOf, blankOf, canShow, inside, resolved } from "./shapes.js";

/** Renders a field's name, description, limits and input, and a container for its error. */
export function fieldOf(form: Form, declared: Slot, tools: Child = false): HTMLElement {
  const slot = { ...declared, schemaPath: resolved(form.index, declared.schemaPath) };
  const { path, label, schemaPath, isRequired } = slot;
  const { schema } = schemaPath;
  const value = form.draft.get(path);
  // A union keeps its type selector even while a type that it does not list is edited as JSON.
  const hasOwnControl =
    canShow(schemaPath, value) &&
    (form.draft.textAt(path, "unparsed") === undefined ||
      (schema.type === "union" && isObject(value)));
  const isGroup =
    hasOwnControl &&
    (schema.type === "array" ||
      schema.type === "params" ||
      (schema.type === "object" && !isLikeStrongRef(schema)));
  const isItem = typeof path.at(-1) === "number";
  const limits = isItem ? "" : plainTextOf(limitsInWords(schema));
  const defDescription = isLikeStrongRef(schema) ? "" : schema.description;
  const description = isItem ? "" : (declared.schemaPath.schema.description ?? defDescription);
  const typeLabel = getTypeLabel(schema);

  const field = element(
    "div",
    {
      className: `field${isGroup ? " group" : ""}${isItem ? " item" : ""}`,
      id: idOf(path, "field"),
    },
    element(
      "div",
      { className: "head" },
      isGroup
        ? element("span", { className: "name", id: idOf(path, "name") }, label)
        : element(
            "label",
            { className: "name", id: idOf(path, "name"), htmlFor: idOf(path) },
            label,
          ),
      typeLabel && !isItem && element("span", { className: "type" }, typeLabel),
      isRequired && !isItem && element("span", { className: "tag required" }, "required"),
      element("span", { className: "tools" }, !isItem && renderPresenceSelect(form, slot), tools),
    ),
    element(
      "div",
      { id: idOf(path, "about") },
      description && element("p", { className: "about" }, description.replaceAll("`", "")),
      limits && element("p", { className: "limits" }, limits),
    ),
    element("p", { className: "error", id: idOf(path, "error"), hidden: true }),
    hasOwnControl ? renderControl(form, slot, value) : jsonInput(form, slot),
  );
  if (isGroup)
    Object.assign(field, { role: "group" }).setAttribute("aria-labelledby", idOf(path, "name"));
  for (const control of field.querySelectorAll("input, select, textarea, button")) {
    if (control.hasAttribute("aria-describedby")) continue;
    const parts = control.id === idOf(path) ? ["error", "about"] : ["name"];
    control.setAttribute(
      "aria-describedby",
      parts.map((memberSlot) => idOf(path, memberSlot)).join(" "),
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
  form: Form,
  { path, schemaPath, isRequired, mayBeNull }: Slot,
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
  const presenceSelect = select(idOf(path, "presence"), options, getPresence(value), (choice) => {
    let initialValue: Json | undefined;
    if (choice === "null") initialValue = null;
    else if (choice !== "absent") initialValue = blankOf(form.index, schemaPath);
    form.draft.choose(path, getPresence(form.draft.get(path)), choice, initialValue);
    form.render();
  });
  return Object.assign(presenceSelect, { className: "presence", ariaLabel: "Presence" });
}

function renderControl(form: Form, slot: Slot, value: Json | undefined): Child {
  const { path, schemaPath, label } = slot;
  const { schema } = schemaPath;
  switch (schema.type) {
    case "array":
      return renderArray(form, slot, schema, Array.isArray(value) ? value : []);
    case "union":
      return renderUnion(form, slot, schema, value);
    case "object":
    case "params":
      if (isLikeStrongRef(schema)) return renderStrongRef(form, slot, schema, value);
      if (isObject(value))
        return element("div", { className: "nest" }, fieldsOf(form, slot, schema));
      return button(`Add ${label}`, idOf(path, "add"), () => {
        form.draft.set(path, blankOf(form.index, schemaPath));
        form.render(idOf(path, "field"));
      });
    case "boolean":
    case "integer":
    case "string":
    case "bytes":
    case "cid-link":
    case "blob":
      return leafInput(form, slot, schema);
    case "ref":
    case "unknown":
      return jsonInput(form, slot);
    default:
      schema satisfies never;
      return leafInput(form, slot, schema);
  }
}

export function fieldsOf(
  form: Form,
  { path, schemaPath }: Pick<Slot, "path" | "schemaPath">,
  schema: ObjectSchema | Params,
): Child {
  const properties = Object.entries(schema.properties).filter(
    ([name]) => name !== "$type" || !schemaPath.def,
  );
  return [
    properties.map(([name, field]) =>
      fieldOf(form, {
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
  form: Form,
  slot: Slot,
  schema: ObjectSchema | Params,
  value: Json | undefined,
  id = idOf(slot.path),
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
  if (id !== idOf(path)) picker.ariaLabel = "Choose a record";
  const manualEntry = isObject(value)
    ? element(
        "details",
        { id: idOf(path, "by-hand") },
        element("summary", {}, "URI and CID"),
        element("div", { className: "nest" }, fieldsOf(form, slot, schema)),
      )
    : button("Enter by hand", idOf(path, "add"), () => {
        form.draft.set(path, {});
        form.render(idOf([...path, "uri"]));
      });
  return [picker, manualEntry];
}

function renderArray(
  form: Form,
  { path, label, schemaPath }: Slot,
  schema: ArraySchema,
  list: Json[],
): Child {
  const indexes = [...list.keys()];
  const items = schemaPath.toItems(schema.items);
  const reorder = (order: number[], focusedId: string) => (): void => {
    form.draft.rearrange(path, order);
    form.render(focusedId);
  };
  const fields = indexes.map((index) => {
    const itemPath = [...path, index];
    const tools = [
      index > 0 &&
        button(
          "Move up",
          idOf(itemPath, "up"),
          reorder(
            indexes.with(index, index - 1).with(index - 1, index),
            idOf([...path, index - 1], "field"),
          ),
        ),
      button(
        "Remove",
        idOf(itemPath, "remove"),
        reorder(indexes.toSpliced(index, 1), idOf(path, "add")),
      ),
    ];
    return fieldOf(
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
  const add = button(`Add to ${label}`, idOf(path, "add"), () => {
    const current = form.draft.get(path);
    if (!Array.isArray(current)) form.draft.set(path, []);
    form.draft.set([...path, indexes.length], blankOf(form.index, items));
    form.render(idOf([...path, indexes.length], "field"));
  });
  add.disabled = list.length >= (schema.maxLength ?? Infinity);
  return [fields.length > 0 && element("div", { className: "nest" }, fields), add];
}

const OTHER_TYPE = "other";

function renderUnion(form: Form, slot: Slot, schema: UnionSchema, value: Json | undefined): Child {
  const { path, schemaPath } = slot;
  const members = form.index.membersOf(schema, schemaPath.nsid);
  const member = members.find(
    ({ ref }) =>
      isObject(value) && value.$type === ref && form.draft.textAt(path, "unparsed") === undefined,
  );
  const selected = member?.ref ?? (isObject(value) ? OTHER_TYPE : "");
  const options = members.map(({ ref }): [string, string] => [ref, ref]);
  if (!schema.closed || selected === OTHER_TYPE || members.length < schema.refs.length)
    options.push([OTHER_TYPE, "Another type, as JSON"]);
  const typeSelect = select(idOf(path), [["", "Choose a type…"], ...options], selected, (ref) => {
    const next = members.find((each) => each.ref === ref);
    const initialValue = next ? blankMemberOf(form.index, schemaPath, next) : { $type: "" };
    form.draft.choose(path, selected, ref, ref ? initialValue : undefined);
    form.render();
  });
  const inner = member && inside(schemaPath, member);
  if (inner?.schema.type !== "object")
    return [typeSelect, selected === OTHER_TYPE && jsonInput(form, slot, idOf(path, "json"))];
  const memberSlot = { ...slot, schemaPath: inner };
  return [
    typeSelect,
    element(
      "div",
      { className: "nest" },
      isLikeStrongRef(inner.schema)
        ? renderStrongRef(form, memberSlot, inner.schema, value, idOf(path, "picker"))
        : fieldsOf(form, memberSlot, inner.schema),
    ),
  ];
}
