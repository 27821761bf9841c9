import { isObject, type Json, type JsonPath } from "../../../common/json.js";
import { pluralizeWithCommas } from "../../../common/text.js";
import type { BlobSchema, IntegerSchema, Primitive } from "../../../lexicon/types.js";
import { blobPath } from "../paths.js";
import { element, elementId, select, type Child } from "./dom.js";
import { withErrorMessages } from "./field-errors.js";
import { setValueWithoutRender, type FieldSlot, type FormContext } from "./form-context.js";
import { textInput } from "./text-input.js";

export function scalarInput(
  form: FormContext,
  slot: FieldSlot,
  schema: Primitive | BlobSchema,
): Child {
  const { path } = slot;
  switch (schema.type) {
    case "boolean":
      return checkbox(form, path);
    case "integer":
    case "string": {
      const allowed = schema.const === undefined ? schema.enum : [schema.const];
      if (allowed) return enumSelect(form, path, allowed);
      return schema.type === "string"
        ? textInput(form, slot, schema)
        : numberInput(form, path, schema);
    }
    case "blob":
      return blobInput(form, path, schema);
    case "bytes":
      return wrappedStringInput(form, path, "$bytes");
    case "cid-link":
      return wrappedStringInput(form, path, "$link");
    default:
      schema satisfies never;
      return wrappedStringInput(form, path, "$link");
  }
}

function checkbox(form: FormContext, path: JsonPath): Child {
  const value = form.draft.get(path);
  const label = element(
    "span",
    { className: "faint" },
    typeof value === "boolean" ? String(value) : "",
  );
  const box = element("input", { id: elementId(path), type: "checkbox", checked: value === true });
  box.onchange = () => {
    label.textContent = String(box.checked);
    setValueWithoutRender(form, path, box.checked);
  };
  return element("div", { className: "line" }, box, label);
}

/** Edits the string inside `{ $bytes }` or `{ $link }`. */
function wrappedStringInput(form: FormContext, path: JsonPath, key: "$bytes" | "$link"): Child {
  const value = form.draft.get(path);
  const isBytes = key === "$bytes";
  const input = element("input", {
    id: elementId(path),
    className: "code",
    spellcheck: false,
    placeholder: isBytes ? "Base64" : "bafy…",
    value: isObject(value) ? String(value[key]) : "",
  });
  input.oninput = () => {
    const isSet = input.value !== "" || (isBytes && isObject(value));
    setValueWithoutRender(form, path, isSet ? { [key]: input.value } : undefined);
  };
  const message = isBytes ? "This is not Base64." : "This is not a CID.";
  return withErrorMessages(input, { type: message, "data-model": message });
}

function enumSelect(form: FormContext, path: JsonPath, allowed: (string | number)[]): Child {
  const value = form.draft.get(path);
  // A value that the lexicon no longer allows stays in the list until the user picks another.
  const values = [
    ...new Set([...allowed, ...(value === undefined || value === null ? [] : [value])]),
  ];
  const toOptionKey = (each: Json | undefined): string => (each === "" ? '""' : String(each ?? ""));
  const options = values.map((each): [string, string] => [toOptionKey(each), toOptionKey(each)]);
  return select(elementId(path), [["", "Choose…"], ...options], toOptionKey(value), (key) =>
    setValueWithoutRender(
      form,
      path,
      values.find((each) => toOptionKey(each) === key),
    ),
  );
}

function numberInput(form: FormContext, path: JsonPath, schema: IntegerSchema): Child {
  const input = element("input", {
    id: elementId(path),
    type: "number",
    min: schema.minimum?.toString(),
    max: schema.maximum?.toString(),
    placeholder: schema.default?.toString(),
    value: String(form.draft.get(path) ?? ""),
  });
  input.oninput = () => {
    // A browser hides text that is not a number. An empty string is stored instead, so that validation fails.
    if (input.validity.badInput) setValueWithoutRender(form, path, "");
    else setValueWithoutRender(form, path, input.value === "" ? undefined : Number(input.value));
  };
  const message = "Type a whole number, of 15 digits at most.";
  return withErrorMessages(input, { type: message, "data-model": message });
}

function blobInput(form: FormContext, path: JsonPath, { accept }: BlobSchema): Child {
  const blob = form.draft.get(path);
  const input = element("input", { id: elementId(path), type: "file", accept: accept?.join() });
  input.onchange = () => input.files?.[0] && form.upload(path, input.files[0]);
  withErrorMessages(input, {
    accept: `Choose a file of the type ${accept?.join(" or ")}.`,
    type: "Choose a file.",
  });
  const uploadingName = form.draft.getNoteText(path, "upload");
  const file =
    isObject(blob) && isObject(blob.ref)
      ? ({ ...blob, cid: String(blob.ref.$link) } as Record<string, Json>)
      : undefined;
  if (!file && uploadingName === undefined) return input;
  // This class hides the browser's own label, which would say that no file is chosen.
  input.className = "chosen";
  const image =
    String(file?.mimeType).startsWith("image/") &&
    element("img", { className: "thumb", alt: "", src: blobPath(String(file?.cid)) });
  const state =
    uploadingName === undefined
      ? `${String(file?.mimeType)}, ${pluralizeWithCommas(Number(file?.size), "byte")}`
      : `Uploading ${uploadingName}…`;
  return [
    element(
      "div",
      { className: "line" },
      image,
      element("span", { className: "faint", role: "status" }, state),
    ),
    input,
  ];
}
