import { isObject, type JsonPath } from "../../../common/json.js";
import { amount } from "../../../common/text.js";
import { isLikeStrongRef } from "../../../lexicon/links.js";
import type { StringSchema } from "../../../lexicon/types.js";
import { countBytes, countGraphemes } from "../../../lexicon/values.js";
import { button, element, idOf, select, type Child } from "./dom.js";
import { setTyped, type Form, type Slot } from "./form.js";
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

export function textInput(form: Form, { path, trail }: Slot, schema: StringSchema): Child {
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
      most === undefined
        ? amount(length, name)
        : `${length.toLocaleString("en")} / ${amount(most, name)}`,
    );
    counter.textContent = [value === "" && !format && "Empty text", ...parts]
      .filter(Boolean)
      .join(" · ");
    counter.classList.toggle(
      "over",
      counts.some(({ most = Infinity, length }) => length > most),
    );
  };
  const onTyping = (): void => {
    const isUnset = input.value === "" && (typeof start !== "string" || format !== "");
    setTyped(
      form,
      path,
      isUnset
        ? start === null
          ? null
          : undefined
        : withLineEndsOf(String(form.draft.get(path) ?? ""), input.value),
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

/** A browser turns every line end into \n, so only the part that was edited is taken from it. */
function withLineEndsOf(earlier: string, typed: string): string {
  const units = earlier.match(/\r\n|[^]/g) ?? [];
  const isKept = (unit = "", char = ""): boolean => unit.replace(/\r\n?/, "\n") === char;
  const most = Math.min(units.length, typed.length);
  let [head, tail] = [0, 0];
  while (head < most && isKept(units[head], typed[head])) head++;
  while (head + tail < most && isKept(units.at(-1 - tail), typed.at(-1 - tail))) tail++;
  const lineEnd = earlier.includes("\r\n") ? "\r\n" : "\n";
  const edited = typed.slice(head, typed.length - tail).replaceAll("\n", lineEnd);
  return [...units.slice(0, head), edited, ...units.slice(units.length - tail)].join("");
}
