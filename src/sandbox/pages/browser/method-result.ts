import type { MethodResult } from "../form-types.js";
import { element, setChildren } from "./dom.js";

export function showMethodResult(
  container: Element | null,
  { status, body, breaches }: MethodResult,
): void {
  const errors = [...(status >= 400 ? ["Your server answered with an error."] : []), ...breaches];
  setChildren(
    container,
    element("h2", {}, `Answer: ${status}`),
    errors.length
      ? errors.map((error) => element("p", { className: "notice bad" }, error))
      : element("p", { className: "notice good" }, "The call and the answer keep to the lexicon."),
    body && element("pre", { tabIndex: 0 }, body),
  );
  container?.scrollIntoView({ block: "nearest" });
}
