import { isObject, type Json } from "../../../common/json.js";
import { limitsInWords } from "../../../generators/prose/limits.js";
import { plainTextOf } from "../../../generators/prose/model.js";
import { isLikeStrongRef } from "../../../lexicon/links.js";
import { isNullable, isRequired } from "../../../lexicon/presence.js";
import type { ArraySchema, ObjectSchema, Params, UnionSchema } from "../../../lexicon/types.js";
import { button, element, idOf, select, type Child } from "./dom.js";
import type { Form, Slot } from "./form.js";
import { leafInput } from "./inputs.js";
import { jsonInput, otherFieldsInput } from "./json-inputs.js";
import { linkPicker } from "./picker.js";
import { blankMemberOf, blankOf, canShow, inside, resolved } from "./shapes.js";

/** A field with its name, description, limits, input and a place for its error. */
export function fieldOf(form: Form, written: Slot, tools: Child = false): HTMLElement {
  const slot = { ...written, trail: resolved(form.index, written.trail) };
  const { path, label, trail, isRequired } = slot;
  const { schema } = trail;
  const value = form.draft.get(path);
  // A union keeps its chooser, beside the JSON of a type that it does not list.
  const isShown =
    canShow(trail, value) &&
    (form.draft.textAt(path, "unparsed") === undefined ||
      (schema.type === "union" && isObject(value)));
  const isGroup =
    isShown &&
    (schema.type === "array" ||
      schema.type === "params" ||
      (schema.type === "object" && !isLikeStrongRef(schema)));
  const isItem = typeof path.at(-1) === "number";
  const limits = isItem ? "" : plainTextOf(limitsInWords(schema));
  const description = isItem
    ? ""
    : (written.trail.schema.description ?? (isLikeStrongRef(schema) ? "" : schema.description));
  const kind =
    schema.type === "string"
      ? schema.format
      : schema.type === "ref" || schema.type === "unknown"
        ? "JSON"
        : undefined;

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
      kind && !isItem && element("span", { className: "type" }, kind),
      isRequired && !isItem && element("span", { className: "tag required" }, "required"),
      element("span", { className: "tools" }, !isItem && presenceOf(form, slot), tools),
    ),
    element(
      "div",
      { id: idOf(path, "about") },
      description && element("p", { className: "about" }, description.replaceAll("`", "")),
      limits && element("p", { className: "limits" }, limits),
    ),
    element("p", { className: "error", id: idOf(path, "error"), hidden: true }),
    isShown ? controlOf(form, slot, value) : jsonInput(form, slot),
  );
  if (isGroup)
    Object.assign(field, { role: "group" }).setAttribute("aria-labelledby", idOf(path, "name"));
  for (const control of field.querySelectorAll("input, select, textarea, button")) {
    if (control.hasAttribute("aria-describedby")) continue;
    const parts = control.id === idOf(path) ? ["error", "about"] : ["name"];
    control.setAttribute("aria-describedby", parts.map((part) => idOf(path, part)).join(" "));
  }
  return field;
}

const presenceIn = (value: Json | undefined): string =>
  value === undefined ? "absent" : value === null ? "null" : "set";

/** Absent, null and a value, which may be empty or false, are three things. */
function presenceOf(form: Form, { path, trail, isRequired, mayBeNull }: Slot): Child {
  const { schema } = trail;
  const value = form.draft.get(path);
  const mayBeEmpty =
    schema.type === "string" &&
    !schema.format &&
    !schema.enum &&
    !schema.minLength &&
    !schema.minGraphemes &&
    schema.const === undefined;
  if (
    isRequired &&
    !mayBeNull &&
    !mayBeEmpty &&
    value !== null &&
    (value !== undefined || !("const" in schema || schema.type === "boolean"))
  )
    return false;
  const options: [string, string][] = [
    ["absent", "Not set"],
    ["set", "Set"],
  ];
  if (mayBeNull || value === null) options.push(["null", "Null"]);
  const made = select(idOf(path, "presence"), options, presenceIn(value), (choice) => {
    const blank =
      choice === "absent" ? undefined : choice === "null" ? null : blankOf(form.index, trail);
    form.draft.choose(path, presenceIn(form.draft.get(path)), choice, blank);
    form.render();
  });
  return Object.assign(made, { className: "presence", ariaLabel: "Presence" });
}

function controlOf(form: Form, slot: Slot, value: Json | undefined): Child {
  const { path, trail, label } = slot;
  const { schema } = trail;
  switch (schema.type) {
    case "array":
      return itemsOf(form, slot, schema, Array.isArray(value) ? value : []);
    case "union":
      return memberOf(form, slot, schema, value);
    case "object":
    case "params":
      if (isLikeStrongRef(schema)) return strongRefOf(form, slot, schema, value);
      if (isObject(value))
        return element("div", { className: "nest" }, fieldsOf(form, slot, schema));
      return button(`Add ${label}`, idOf(path, "add"), () => {
        form.draft.set(path, blankOf(form.index, trail));
        form.render(idOf(path, "field"));
      });
    default:
      return leafInput(form, slot);
  }
}

export function fieldsOf(
  form: Form,
  { path, trail }: Pick<Slot, "path" | "trail">,
  schema: ObjectSchema | Params,
): Child {
  const known = Object.entries(schema.properties).filter(
    ([name]) => name !== "$type" || !trail.def,
  );
  return [
    known.map(([name, field]) =>
      fieldOf(form, {
        path: [...path, name],
        label: name,
        trail: trail.toField(name, field),
        isRequired: isRequired(schema, name),
        mayBeNull: isNullable(schema, name),
      }),
    ),
    otherFieldsInput(form, path, ["$type", ...Object.keys(schema.properties)]),
  ];
}

function strongRefOf(
  form: Form,
  slot: Slot,
  schema: ObjectSchema | Params,
  value: Json | undefined,
  id = idOf(slot.path),
): Child {
  const { path, trail } = slot;
  const picker = linkPicker(form, trail, id, isObject(value) ? value.uri : undefined, (choice) => {
    const hasLink = schema.properties.cid?.type === "cid-link";
    const kept = isObject(value) ? value : {};
    form.draft.set(
      path,
      choice
        ? { ...kept, uri: choice.uri, cid: hasLink ? { $link: choice.cid } : choice.cid }
        : "$type" in kept
          ? { $type: kept.$type as Json }
          : undefined,
    );
    form.render();
  });
  if (id !== idOf(path)) picker.ariaLabel = "Choose a record";
  const byHand = isObject(value)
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
  return [picker, byHand];
}

function itemsOf(
  form: Form,
  { path, label, trail }: Slot,
  schema: ArraySchema,
  list: Json[],
): Child {
  const places = [...list.keys()];
  const items = trail.toItems(schema.items);
  const rearranging = (order: number[], focusedId: string) => (): void => {
    form.draft.rearrange(path, order);
    form.render(focusedId);
  };
  const fields = places.map((at) => {
    const here = [...path, at];
    const tools = [
      at > 0 &&
        button(
          "Move up",
          idOf(here, "up"),
          rearranging(places.with(at, at - 1).with(at - 1, at), idOf([...path, at - 1], "field")),
        ),
      button(
        "Remove",
        idOf(here, "remove"),
        rearranging(places.toSpliced(at, 1), idOf(path, "add")),
      ),
    ];
    return fieldOf(
      form,
      { path: here, label: `${label} ${at + 1}`, trail: items, isRequired: true, mayBeNull: false },
      tools,
    );
  });
  const add = button(`Add to ${label}`, idOf(path, "add"), () => {
    const current = form.draft.get(path);
    if (!Array.isArray(current)) form.draft.set(path, []);
    form.draft.set([...path, places.length], blankOf(form.index, items));
    form.render(idOf([...path, places.length], "field"));
  });
  add.disabled = list.length >= (schema.maxLength ?? Infinity);
  return [fields.length > 0 && element("div", { className: "nest" }, fields), add];
}

const OTHER = "other";

function memberOf(form: Form, slot: Slot, schema: UnionSchema, value: Json | undefined): Child {
  const { path, trail } = slot;
  const members = form.index.membersOf(schema, trail.nsid);
  const member = members.find(
    ({ ref }) =>
      isObject(value) && value.$type === ref && form.draft.textAt(path, "unparsed") === undefined,
  );
  const chosen = member?.ref ?? (isObject(value) ? OTHER : "");
  const options = members.map(({ ref }): [string, string] => [ref, ref]);
  if (!schema.closed || chosen === OTHER || members.length < schema.refs.length)
    options.push([OTHER, "Another type, as JSON"]);
  const chooser = select(idOf(path), [["", "Choose a type…"], ...options], chosen, (ref) => {
    const next = members.find((each) => each.ref === ref);
    const blank = next ? blankMemberOf(form.index, trail, next) : { $type: "" };
    form.draft.choose(path, chosen, ref, ref ? blank : undefined);
    form.render();
  });
  const inner = member && inside(trail, member);
  if (inner?.schema.type !== "object")
    return [chooser, chosen === OTHER && jsonInput(form, slot, idOf(path, "json"))];
  const part = { ...slot, trail: inner };
  return [
    chooser,
    element(
      "div",
      { className: "nest" },
      isLikeStrongRef(inner.schema)
        ? strongRefOf(form, part, inner.schema, value, idOf(path, "picker"))
        : fieldsOf(form, part, inner.schema),
    ),
  ];
}
