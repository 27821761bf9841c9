import { formatPath, isObject, setKey, type Json, type JsonPath } from "../../../common/json.js";
import { button, element, elementId, type Child } from "./dom.js";
import { setValueWithoutRender, type FieldSlot, type FormContext } from "./form-context.js";

/** @param onValue Returns whether it accepted the value. If not, the text is kept as unparsed. */
function jsonTextArea(
  form: FormContext,
  id: string,
  key: JsonPath,
  value: unknown,
  onValue: (value: Json | undefined) => boolean,
): HTMLTextAreaElement {
  const text = form.draft.getNoteText(key, "unparsed") ?? JSON.stringify(value, null, 2) ?? "";
  const area = element("textarea", {
    id,
    className: "code",
    spellcheck: false,
    value: text,
    placeholder: "JSON",
    rows: Math.min(12, Math.max(2, text.split("\n").length)),
  });
  area.dataset.key = elementId(key);
  area.oninput = () => {
    try {
      const parsed = area.value.trim() ? (JSON.parse(area.value) as Json) : undefined;
      form.draft.setUnparsed(key, onValue(parsed) ? undefined : area.value);
    } catch {
      form.draft.setUnparsed(key, area.value);
    }
  };
  return area;
}

export function jsonInput(
  form: FormContext,
  { path }: Pick<FieldSlot, "path">,
  id = elementId(path),
): HTMLTextAreaElement {
  const area = jsonTextArea(form, id, path, form.draft.get(path), (value) => {
    setValueWithoutRender(form, path, value);
    return true;
  });
  return id === elementId(path) ? area : Object.assign(area, { ariaLabel: "JSON" });
}

/** Edits the fields of an object that its lexicon does not list. It renders nothing if there are none. */
export function otherFieldsInput(form: FormContext, path: JsonPath, knownNames: string[]): Child {
  const object = form.draft.get(path) as Record<string, Json>;
  const getOtherEntries = (): [string, Json][] =>
    Object.entries(object).filter(([name]) => !knownNames.includes(name));
  const key = [...path, "$others"];
  if (getOtherEntries().length === 0 && form.draft.getNoteText(key, "unparsed") === undefined)
    return false;
  const area = jsonTextArea(
    form,
    elementId(key),
    key,
    Object.fromEntries(getOtherEntries()),
    (value = {}) => {
      if (!isObject(value)) return false;
      for (const [name] of getOtherEntries()) Reflect.deleteProperty(object, name);
      for (const [name, child] of Object.entries(value))
        if (!knownNames.includes(name)) setKey(object, name, child);
      return true;
    },
  );
  return element(
    "div",
    { className: "field", id: elementId(key, "field") },
    element(
      "div",
      { className: "head" },
      element("label", { className: "name", htmlFor: area.id }, "Other fields"),
      element("span", { className: "type" }, "JSON"),
    ),
    element("p", { className: "about" }, "The lexicon does not list these. They are kept."),
    element("p", { className: "error", id: elementId(key, "error"), hidden: true }),
    area,
  );
}

/** Shows unparsed JSON whose field has been removed from the lexicon. */
export function renderOrphanedJson(form: FormContext): Child {
  const renderedKeys = new Set(
    [...document.querySelectorAll("textarea")].map(({ dataset }) => dataset.key),
  );
  return form.draft.unparsed
    .filter(({ path }) => !renderedKeys.has(elementId(path)))
    .map(({ path, text }) =>
      element(
        "div",
        { className: "field" },
        element(
          "label",
          { className: "name", htmlFor: elementId(path) },
          formatPath(path.slice(1)),
        ),
        element(
          "p",
          { className: "about" },
          "The lexicon no longer has this field. Copy what you need, and discard it.",
        ),
        element("p", { className: "error", id: elementId(path, "error"), hidden: true }),
        element("textarea", {
          id: elementId(path),
          className: "code",
          readOnly: true,
          value: text,
        }),
        button("Discard", elementId(path, "discard"), () => {
          form.draft.setUnparsed(path, undefined);
          form.render();
        }),
      ),
    );
}
