import { formatPath, isObject, setKey, type Json, type JsonPath } from "../../../common/json.js";
import { button, element, idOf, type Child } from "./dom.js";
import { setTyped, type Form, type Slot } from "./form.js";

function jsonArea(
  form: Form,
  id: string,
  key: JsonPath,
  value: unknown,
  onValue: (value: Json | undefined) => boolean,
): HTMLTextAreaElement {
  const text = form.draft.textAt(key, "unparsed") ?? JSON.stringify(value, null, 2) ?? "";
  const area = element("textarea", {
    id,
    className: "code",
    spellcheck: false,
    value: text,
    placeholder: "JSON",
    rows: Math.min(12, Math.max(2, text.split("\n").length)),
  });
  area.dataset.key = idOf(key);
  area.oninput = () => {
    try {
      form.draft.setUnparsed(
        key,
        onValue(area.value.trim() ? (JSON.parse(area.value) as Json) : undefined)
          ? undefined
          : area.value,
      );
    } catch {
      form.draft.setUnparsed(key, area.value);
    }
  };
  return area;
}

export function jsonInput(
  form: Form,
  { path }: Pick<Slot, "path">,
  id = idOf(path),
): HTMLTextAreaElement {
  const area = jsonArea(
    form,
    id,
    path,
    form.draft.get(path),
    (value) => (setTyped(form, path, value), true),
  );
  return id === idOf(path) ? area : Object.assign(area, { ariaLabel: "JSON" });
}

/** The fields of an object that its lexicon does not list. Nothing, if it has none. */
export function otherFieldsInput(form: Form, path: JsonPath, known: string[]): Child {
  const object = form.draft.get(path) as Record<string, Json>;
  const others = (): [string, Json][] =>
    Object.entries(object).filter(([name]) => !known.includes(name));
  const key = [...path, "$others"];
  if (others().length === 0 && form.draft.textAt(key, "unparsed") === undefined) return false;
  const area = jsonArea(form, idOf(key), key, Object.fromEntries(others()), (value = {}) => {
    if (!isObject(value)) return false;
    for (const [name] of others()) Reflect.deleteProperty(object, name);
    for (const [name, child] of Object.entries(value))
      if (!known.includes(name)) setKey(object, name, child);
    return true;
  });
  return element(
    "div",
    { className: "field", id: idOf(key, "field") },
    element(
      "div",
      { className: "head" },
      element("label", { className: "name", htmlFor: area.id }, "Other fields"),
      element("span", { className: "type" }, "JSON"),
    ),
    element("p", { className: "about" }, "The lexicon does not list these. They are kept."),
    element("p", { className: "error", id: idOf(key, "error"), hidden: true }),
    area,
  );
}

/** Half-typed JSON whose field the lexicon no longer has. */
export function orphanedTexts(form: Form): Child {
  const shown = new Set(
    [...document.querySelectorAll("textarea")].map(({ dataset }) => dataset.key),
  );
  return form.draft.unparsed
    .filter(({ path }) => !shown.has(idOf(path)))
    .map(({ path, text }) =>
      element(
        "div",
        { className: "field" },
        element("label", { className: "name", htmlFor: idOf(path) }, formatPath(path.slice(1))),
        element(
          "p",
          { className: "about" },
          "The lexicon no longer has this field. Copy what you need, and discard it.",
        ),
        element("p", { className: "error", id: idOf(path, "error"), hidden: true }),
        element("textarea", { id: idOf(path), className: "code", readOnly: true, value: text }),
        button("Discard", idOf(path, "discard"), () => {
          form.draft.setUnparsed(path, undefined);
          form.render();
        }),
      ),
    );
}
