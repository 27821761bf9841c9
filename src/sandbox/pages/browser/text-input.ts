import { isObject, type Json, type JsonPath } from "../../../common/json.js";
import { pluralizeWithCommas } from "../../../common/text.js";
import { hasStrongRefShape } from "../../../lexicon/link-descriptions.js";
import type { StringSchema } from "../../../lexicon/types.js";
import { countBytes, countGraphemes } from "../../../lexicon/value-constraints.js";
import { button, element, elementId, select, type Child } from "./dom.js";
import { setValueWithoutRender, type FieldSlot, type FormContext } from "./form-context.js";
import { linkPicker } from "./link-picker.js";

const PROSE_FIELD_NAME =
  /(text|description|body|content|message|comment|note|summary|bio|about|review|markdown)s?$/i;
const PLACEHOLDERS: Record<string, string> = {
  "at-uri": "at://…",
  cid: "bafy…",
  datetime: "2026-01-31T12:00:00Z",
  did: "did:plc:…",
  language: "en",
  uri: "https://…",
};

function getSuggestions(
  { setup, index }: FormContext,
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

export function textInput(
  form: FormContext,
  { path, schemaPath }: FieldSlot,
  schema: StringSchema,
): Child {
  const { format = "", knownValues, maxLength, maxGraphemes } = schema;
  const initialValue = form.draft.get(path);
  const text = typeof initialValue === "string" ? initialValue : "";
  const isLong =
    !format &&
    !knownValues &&
    (PROSE_FIELD_NAME.test(schemaPath.name) || (maxGraphemes ?? (maxLength ?? 0) / 10) > 500);
  const properties = {
    id: elementId(path),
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
  const suggestions = element(
    "datalist",
    { id: elementId(path, "list") },
    getSuggestions(form, schema),
  );
  if (suggestions.options.length > 0) input.setAttribute("list", suggestions.id);

  const counter = element("p", { className: "counter" });
  const showCount = (): void => updateCounter(counter, schema, form.draft.get(path));
  const onInput = (): void => {
    const isUnset = input.value === "" && (typeof initialValue !== "string" || format !== "");
    if (isUnset) setValueWithoutRender(form, path, initialValue === null ? null : undefined);
    else
      setValueWithoutRender(
        form,
        path,
        preserveLineEndings(String(form.draft.get(path) ?? ""), input.value),
      );
    showCount();
  };
  const setText = (value: string): void => {
    input.value = value;
    onInput();
  };
  input.oninput = onInput;
  showCount();

  const picker =
    format === "at-uri" &&
    !(
      schemaPath.name === "uri" &&
      schemaPath.parentObject &&
      hasStrongRefShape(schemaPath.parentObject.schema)
    ) &&
    linkPicker(form, schemaPath, elementId(path, "picker"), initialValue, (choice) => {
      setText(choice?.uri ?? "");
      const cidPath = [
        ...path.slice(0, -1),
        path.at(-1) === "uri" ? "cid" : `${String(path.at(-1)).replace(/Uri$/, "")}Cid`,
      ];
      if (
        choice &&
        document.getElementById(elementId(cidPath)) &&
        !isObject(form.draft.get(cidPath))
      )
        form.draft.set(cidPath, choice.cid);
      form.render();
    });
  if (picker) picker.ariaLabel = "Choose a record";
  return [
    picker,
    element(
      "div",
      { className: "line" },
      input,
      format === "datetime" && datetimeButtons(path, setText),
      knownValues && knownValuesSelect(path, knownValues, setText),
    ),
    suggestions,
    counter,
  ];
}

function updateCounter(counter: HTMLElement, schema: StringSchema, value: Json | undefined): void {
  const text = typeof value === "string" ? value : "";
  const counts = [
    {
      name: "grapheme",
      max: schema.maxGraphemes,
      min: schema.minGraphemes,
      length: countGraphemes(text),
    },
    { name: "byte", max: schema.maxLength, min: schema.minLength, length: countBytes(text) },
  ].filter(({ max, min }) => (max ?? min) !== undefined);
  const parts = counts.map(({ name, max, length }) =>
    max === undefined
      ? pluralizeWithCommas(length, name)
      : `${length.toLocaleString("en")} / ${pluralizeWithCommas(max, name)}`,
  );
  counter.textContent = [value === "" && !schema.format && "Empty text", ...parts]
    .filter(Boolean)
    .join(" · ");
  counter.classList.toggle(
    "over",
    counts.some(({ max = Infinity, length }) => length > max),
  );
}

/** A datalist shows only the values that match the typed text, so this lists them all. */
function knownValuesSelect(
  path: JsonPath,
  values: string[],
  setText: (value: string) => void,
): Child {
  const options = values.map((value): [string, string] => [value, value.replace(/^.+#/, "")]);
  const known = select(elementId(path, "known"), [["", "Known…"], ...options], "", (value) => {
    setText(value);
    known.value = "";
  });
  return Object.assign(known, { className: "known", ariaLabel: "Known" });
}

/** The text input still holds the value, because a date picker would reformat it. */
function datetimeButtons(path: JsonPath, setText: (value: string) => void): Child {
  const calendar = element("input", {
    type: "datetime-local",
    className: "calendar",
    tabIndex: -1,
    ariaHidden: "true",
  });
  calendar.onchange = () => calendar.value && setText(new Date(calendar.value).toISOString());
  return [
    button("Pick…", elementId(path, "pick"), () => calendar.showPicker()),
    button("Now", elementId(path, "now"), () => setText(new Date().toISOString())),
    calendar,
  ];
}

/** A browser normalises line endings to \n, so only the edited part is taken from the typed text. */
function preserveLineEndings(original: string, typed: string): string {
  const units = original.match(/\r\n|[^]/g) ?? [];
  const isKept = (unit = "", char = ""): boolean => unit.replace(/\r\n?/, "\n") === char;
  const maxKept = Math.min(units.length, typed.length);
  let head = 0;
  let tail = 0;
  while (head < maxKept && isKept(units[head], typed[head])) head++;
  while (head + tail < maxKept && isKept(units.at(-1 - tail), typed.at(-1 - tail))) tail++;
  const lineEnd = original.includes("\r\n") ? "\r\n" : "\n";
  const edited = typed.slice(head, typed.length - tail).replaceAll("\n", lineEnd);
  return [...units.slice(0, head), edited, ...units.slice(units.length - tail)].join("");
}
