import { LinkTargets } from "../../../data/links/infer-link-targets.js";
import type { SchemaPath } from "../../../data/schema-path.js";
import { getLastSegment } from "../../../lexicon/refs.js";
import type { LinkChoice } from "../form-types.js";
import { element, setChildren } from "./dom.js";
import type { FormContext } from "./form-context.js";

/** A dropdown of the records that a link may point to. */
export function linkPicker(
  form: FormContext,
  schemaPath: SchemaPath,
  id: string,
  uri: unknown,
  onChoice: (choice: LinkChoice | undefined) => void,
): HTMLSelectElement {
  const { records, isGuess } = LinkTargets.for(form.index).infer(schemaPath);
  const kinds = records.map(getLastSegment).join(" or ") || "record";
  const prompt = new Option(`Choose: ${kinds}${isGuess ? " (a guess)" : ""}…`, "");
  const current = typeof uri === "string" && uri ? new Option(uri, uri, true, true) : undefined;
  const picker = element("select", { id, className: "picker" }, prompt, current);
  let renderedChoices: string | undefined;
  const load = async (): Promise<void> => {
    // A guessed type may be wrong, so records of other types are listed too.
    const [likely, all] = await Promise.all([
      form.getLinkChoices(records),
      isGuess ? form.getLinkChoices([]) : [],
    ]);
    const others = all.filter((each) => !records.includes(each.uri.split("/")[3] ?? ""));
    const choices = [...likely, ...others];
    const choicesJson = JSON.stringify(choices);
    if (choicesJson === renderedChoices) return;
    renderedChoices = choicesJson;
    const toOption = (choice: LinkChoice): HTMLOptionElement =>
      new Option(choice.label, choice.uri);
    setChildren(
      picker,
      choices.length ? prompt : new Option(`There is no ${kinds} to choose yet`, ""),
      !choices.some((choice) => choice.uri === uri) && current,
      likely.map(toOption),
      others.length > 0 && element("optgroup", { label: "Other records" }, others.map(toOption)),
    );
    picker.value = current?.value ?? "";
    picker.onchange = () =>
      picker.value === uri
        ? undefined
        : onChoice(choices.find((choice) => choice.uri === picker.value));
  };
  picker.addEventListener("renew", () => void load());
  void load();
  return picker;
}
