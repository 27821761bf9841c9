import { isObject, setKey, type Json, type JsonPath } from "../../../common/json.js";
import { count } from "../../../common/text.js";
import { isLikeStrongRef } from "../../../lexicon/links.js";
import type { BlobSchema, IntegerSchema, StringSchema } from "../../../lexicon/types.js";
import { countBytes, countGraphemes } from "../../../lexicon/values.js";
import { pathOfBlob } from "../addresses.js";
import { button, element, idOf, select, type Child } from "./dom.js";
import type { Form, Slot } from "./form.js";
import { linkPicker } from "./picker.js";

const PROSE =
  /(text|description|body|content|message|comment|note|summary|bio|about|review|markdown)s?$/i;
const PLACEHOLDERS: Record<string, string> = {
  "at-uri": "at://…",
  cid: "bafy…",
  datetime: "2026-01-31T12:00:00Z",
  did: "did:plc:…",
  language: "en",
  uri: "https://…",
};

/** Sets a value as it is typed, with no new rendering, which would disturb the typing. */
function setTyped(form: Form, path: JsonPath, value: Json | undefined): void {
  form.draft.set(path, value);
  const presence = document.getElementById(idOf(path, "presence"));
  if (presence instanceof HTMLSelectElement)
    presence.value = value === undefined ? "absent" : value === null ? "null" : "set";
}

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
      return input;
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
  input.oninput = () => setTyped(form, path, input.value === "" ? undefined : Number(input.value));
  return input;
}

function suggestionsFor(
  { setup, index }: Form,
  { knownValues, format }: StringSchema,
): HTMLOptionElement[] {
  if (knownValues)
    return knownValues.map(
      (value) => new Option(index.resolve(value)?.def.description ?? "", value),
    );
  if (format === "did" || format === "at-identifier")
    return setup.accounts.map(({ did, handle }) => new Option(handle, did));
  if (format === "handle") return setup.accounts.map(({ handle }) => new Option(handle));
  if (format === "nsid")
    return index.defs
      .filter(({ def }) => def.type === "record")
      .map(({ nsid }) => new Option(nsid));
  return format === "language"
    ? ["en", "de", "es", "fr", "ja", "pt-BR"].map((tag) => new Option(tag))
    : [];
}

function textInput(form: Form, { path, trail }: Slot, schema: StringSchema): Child {
  const { format = "", knownValues, maxLength, maxGraphemes } = schema;
  const start = form.draft.get(path);
  const text = typeof start === "string" ? start : "";
  const isLong =
    !format &&
    !knownValues &&
    (PROSE.test(trail.name) || (maxGraphemes ?? (maxLength ?? 0) / 10) > 500);
  const properties = {
    id: idOf(path),
    value: text,
    placeholder: schema.default ?? PLACEHOLDERS[format],
    spellcheck: !format,
  };
  const input =
    isLong || /[\r\n]/.test(text)
      ? element("textarea", { ...properties, rows: 3 })
      : element("input", {
          ...properties,
          type: format === "uri" ? "url" : "text",
          autocomplete: "off",
        });
  const suggestions = element("datalist", { id: idOf(path, "list") }, suggestionsFor(form, schema));
  if (suggestions.options.length > 0) input.setAttribute("list", suggestions.id);

  const counter = element("p", { className: "counter" });
  const showCount = (): void => {
    const value = form.draft.get(path);
    const now = typeof value === "string" ? value : "";
    const counts = [
      {
        name: "grapheme",
        most: maxGraphemes,
        least: schema.minGraphemes,
        length: countGraphemes(now),
      },
      { name: "byte", most: maxLength, least: schema.minLength, length: countBytes(now) },
    ].filter(({ most, least }) => (most ?? least) !== undefined);
    const parts = counts.map(({ name, most, length }) =>
      most === undefined ? count(length, name) : `${length} / ${count(most, name)}`,
    );
    counter.textContent = [value === "" && !format && "Empty text", ...parts]
      .filter(Boolean)
      .join(" · ");
    counter.classList.toggle(
      "over",
      counts.some(({ most = Infinity, length }) => length > most),
    );
  };
  // A browser turns every line end into \n.
  const lineEnd = text.includes("\r\n") && !/(?<!\r)\n/.test(text) ? "\r\n" : "\n";
  const onTyping = (): void => {
    const isUnset = input.value === "" && (typeof start !== "string" || format !== "");
    setTyped(
      form,
      path,
      isUnset ? (start === null ? null : undefined) : input.value.replaceAll("\n", lineEnd),
    );
    showCount();
  };
  const put = (value: string): void => {
    input.value = value;
    onTyping();
  };
  input.oninput = onTyping;
  showCount();

  const picker =
    format === "at-uri" &&
    !(trail.name === "uri" && trail.holder && isLikeStrongRef(trail.holder.schema)) &&
    linkPicker(form, trail, idOf(path, "picker"), start, (choice) => {
      put(choice?.uri ?? "");
      const cid = [
        ...path.slice(0, -1),
        path.at(-1) === "uri" ? "cid" : `${String(path.at(-1)).replace(/Uri$/, "")}Cid`,
      ];
      if (choice && document.getElementById(idOf(cid)) && !isObject(form.draft.get(cid)))
        form.draft.set(cid, choice.cid);
      form.render();
    });
  if (picker) picker.ariaLabel = "Choose a record";
  return [
    picker,
    element(
      "div",
      { className: "line" },
      input,
      format === "datetime" && timeTools(path, put),
      knownValues && knownValuesOf(path, knownValues, put),
    ),
    suggestions,
    counter,
  ];
}

/** A browser's own suggestions show only those that match what is typed. */
function knownValuesOf(path: JsonPath, values: string[], put: (value: string) => void): Child {
  const options = values.map((value): [string, string] => [value, value.replace(/^.+#/, "")]);
  const known = select(idOf(path, "known"), [["", "Known…"], ...options], "", (value) => {
    put(value);
    known.value = "";
  });
  return Object.assign(known, { className: "known", ariaLabel: "Known" });
}

/** The text stays the value, since a picker would respell it. */
function timeTools(path: JsonPath, put: (value: string) => void): Child {
  const calendar = element("input", {
    type: "datetime-local",
    className: "calendar",
    tabIndex: -1,
    ariaHidden: "true",
  });
  calendar.onchange = () => calendar.value && put(new Date(calendar.value).toISOString());
  return [
    button("Pick…", idOf(path, "pick"), () => calendar.showPicker()),
    button("Now", idOf(path, "now"), () => put(new Date().toISOString())),
    calendar,
  ];
}

function blobInput(form: Form, path: JsonPath, { accept }: BlobSchema): Child {
  const blob = form.draft.get(path);
  const input = element("input", { id: idOf(path), type: "file", accept: accept?.join() });
  input.onchange = () => input.files?.[0] && form.upload(path, input.files[0]);
  if (!isObject(blob) || !isObject(blob.ref)) return input;
  const image =
    String(blob.mimeType).startsWith("image/") &&
    element("img", { className: "thumb", alt: "", src: pathOfBlob(String(blob.ref.$link)) });
  return [
    element(
      "div",
      { className: "line" },
      image,
      element(
        "span",
        { className: "faint" },
        `${String(blob.mimeType)}, ${Number(blob.size).toLocaleString("en")} bytes`,
      ),
    ),
    input,
  ];
}

function jsonArea(
  form: Form,
  id: string,
  key: JsonPath,
  value: unknown,
  onValue: (value: Json | undefined) => boolean,
): HTMLTextAreaElement {
  const text = form.draft.unparsedAt(key) ?? JSON.stringify(value, null, 2) ?? "";
  const area = element("textarea", {
    id,
    className: "code",
    spellcheck: false,
    value: text,
    placeholder: "JSON",
    rows: Math.min(12, Math.max(2, text.split("\n").length)),
  });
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
  if (others().length === 0 && form.draft.unparsedAt(key) === undefined) return false;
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
