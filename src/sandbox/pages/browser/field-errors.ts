import type { JsonPath } from "../../../common/json.js";
import { byId, elementId } from "./dom.js";

export interface FieldError {
  path: JsonPath;
  message: string;
  rule?: string;
}

const customMessages = new WeakMap<Element, Record<string, string>>();

/** The validator's messages describe JSON. This gives an input its own message for each rule. */
export function withErrorMessages(
  input: HTMLElement,
  messages: Record<string, string>,
): HTMLElement {
  customMessages.set(input, messages);
  return input;
}

/** Shows each error at the nearest field, and returns the errors that have no field. */
export function showErrors(errors: FieldError[]): FieldError[] {
  for (const container of document.querySelectorAll<HTMLElement>("#fields .error"))
    Object.assign(container, { hidden: true, textContent: "" });
  for (const control of document.querySelectorAll("[aria-invalid]"))
    control.removeAttribute("aria-invalid");
  return errors.filter((error) => !tryShowError(error));
}

function tryShowError({ path, message, rule = "" }: FieldError): boolean {
  const ancestors = path.map((_, index) => path.slice(0, path.length - index));
  const nearest = ancestors
    .flatMap((each) => [each, [...each.slice(0, -1), "$others"]])
    .find((each) => byId(elementId(each, "error")));
  const container = nearest && byId(elementId(nearest, "error"));
  if (!container) return false;
  const control = byId(elementId(nearest)) ?? byId(elementId(nearest, "add"));
  const text = (control && customMessages.get(control)?.[rule]) ?? message;
  Object.assign(container, {
    hidden: false,
    textContent: `${container.textContent} ${text}`.trim(),
  });
  container.closest("details")?.setAttribute("open", "");
  control?.setAttribute("aria-invalid", "true");
  return true;
}
