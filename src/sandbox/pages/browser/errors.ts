import type { JsonPath } from "../../../common/json.js";
import { idOf } from "./dom.js";

export interface FieldError {
  path: JsonPath;
  message: string;
  rule?: string;
}

const plainWords = new WeakMap<Element, Record<string, string>>();

/** The validator speaks of JSON. An input can say, by rule, what that means for it. */
export function withPlainWords(input: HTMLElement, words: Record<string, string>): HTMLElement {
  plainWords.set(input, words);
  return input;
}

/** Puts each error at the nearest field that the form has, and returns those for which it has none. */
export function showErrors(errors: FieldError[]): FieldError[] {
  for (const place of document.querySelectorAll<HTMLElement>("#fields .error"))
    Object.assign(place, { hidden: true, textContent: "" });
  for (const control of document.querySelectorAll("[aria-invalid]"))
    control.removeAttribute("aria-invalid");
  return errors.filter(({ path, message, rule = "" }) => {
    const holders = path.map((_, at) => path.slice(0, path.length - at));
    const nearest = holders
      .flatMap((each) => [each, [...each.slice(0, -1), "$others"]])
      .find((each) => document.getElementById(idOf(each, "error")));
    const place = nearest && document.getElementById(idOf(nearest, "error"));
    if (!place) return true;
    const control =
      document.getElementById(idOf(nearest)) ?? document.getElementById(idOf(nearest, "add"));
    const words = (control && plainWords.get(control)?.[rule]) ?? message;
    Object.assign(place, { hidden: false, textContent: `${place.textContent} ${words}`.trim() });
    place.closest("details")?.setAttribute("open", "");
    control?.setAttribute("aria-invalid", "true");
    return false;
  });
}
