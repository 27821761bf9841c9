import { isObject, type Json, type JsonPath } from "../../../common/json.js";
import { amount } from "../../../common/text.js";
import type { BlobSchema, IntegerSchema } from "../../../lexicon/types.js";
import { pathOfBlob } from "../addresses.js";
import { element, idOf, select, type Child } from "./dom.js";
import { withPlainWords } from "./errors.js";
import { setTyped, type Form, type Slot } from "./form.js";
import { textInput } from "./text-input.js";

export function leafInput(form: Form, slot: Slot): Child {
  const { path, trail } = slot;
  const { schema } = trail;
  const [id, value] = [idOf(path), form.draft.get(path)];
  switch (schema.type) {
    case "boolean": {
      const word = element(
        "span",
        { className: "faint" },
        typeof value === "boolean" ? String(value) : "",
      );
      const box = element("input", { id, type: "checkbox", checked: value === true });
      box.onchange = () =>
        setTyped(form, path, (word.textContent = String(box.checked)) === "true");
      return element("div", { className: "line" }, box, word);
    }
    case "integer":
    case "string": {
      const closed = schema.const === undefined ? schema.enum : [schema.const];
      if (closed) return closedInput(form, path, closed);
      return schema.type === "string"
        ? textInput(form, slot, schema)
        : numberInput(form, path, schema);
    }
    case "blob":
      return blobInput(form, path, schema);
    default: {
      const key = schema.type === "bytes" ? "$bytes" : "$link";
      const input = element("input", {
        id,
        className: "code",
        spellcheck: false,
        placeholder: key === "$bytes" ? "Base64" : "bafy…",
        value: isObject(value) ? String(value[key]) : "",
      });
      input.oninput = () =>
        setTyped(
          form,
          path,
          input.value || (key === "$bytes" && isObject(value)) ? { [key]: input.value } : undefined,
        );
      const words = key === "$bytes" ? "This is not Base64." : "This is not a CID.";
      return withPlainWords(input, { type: words, "data-model": words });
    }
  }
}

function closedInput(form: Form, path: JsonPath, allowed: (string | number)[]): Child {
  const value = form.draft.get(path);
  // One that the lexicon no longer allows is kept until the user chooses.
  const values = [
    ...new Set([...allowed, ...(value === undefined || value === null ? [] : [value])]),
  ];
  const keyOf = (each: Json | undefined): string => (each === "" ? '""' : String(each ?? ""));
  const options = values.map((each): [string, string] => [keyOf(each), keyOf(each)]);
  return select(idOf(path), [["", "Choose…"], ...options], keyOf(value), (key) =>
    setTyped(
      form,
      path,
      values.find((each) => keyOf(each) === key),
    ),
  );
}

function numberInput(form: Form, path: JsonPath, schema: IntegerSchema): Child {
  const input = element("input", {
    id: idOf(path),
    type: "number",
    min: schema.minimum?.toString(),
    max: schema.maximum?.toString(),
    placeholder: schema.default?.toString(),
    value: String(form.draft.get(path) ?? ""),
  });
  // A browser gives no value for what is not a number, and empty text makes the field fail.
  input.oninput = () =>
    setTyped(
      form,
      path,
      input.validity.badInput ? "" : input.value === "" ? undefined : Number(input.value),
    );
  const words = "Type a whole number, of 15 digits at most.";
  return withPlainWords(input, { type: words, "data-model": words });
}

function blobInput(form: Form, path: JsonPath, { accept }: BlobSchema): Child {
  const blob = form.draft.get(path);
  const input = element("input", { id: idOf(path), type: "file", accept: accept?.join() });
  input.onchange = () => input.files?.[0] && form.upload(path, input.files[0]);
  withPlainWords(input, {
    accept: `Choose a file of the type ${accept?.join(" or ")}.`,
    type: "Choose a file.",
  });
  const uploading = form.draft.textAt(path, "upload");
  const file =
    isObject(blob) && isObject(blob.ref)
      ? ({ ...blob, cid: String(blob.ref.$link) } as Record<string, Json>)
      : undefined;
  if (!file && uploading === undefined) return input;
  // The browser's own words would say that no file is chosen.
  input.className = "chosen";
  const image =
    String(file?.mimeType).startsWith("image/") &&
    element("img", { className: "thumb", alt: "", src: pathOfBlob(String(file?.cid)) });
  const state =
    uploading === undefined
      ? `${String(file?.mimeType)}, ${amount(Number(file?.size), "byte")}`
      : `Uploading ${uploading}…`;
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
