import type { MethodOutcome } from "../form-setup.js";
import { element, fill } from "./dom.js";

export function showOutcome(
  place: Element | null,
  { status, body, breaches }: MethodOutcome,
): void {
  const faults = [...(status >= 400 ? ["Your server answered with an error."] : []), ...breaches];
  fill(
    place,
    element("h2", {}, `Answer: ${status}`),
    faults.length
      ? faults.map((fault) => element("p", { className: "notice bad" }, fault))
      : element("p", { className: "notice good" }, "The call and the answer keep to the lexicon."),
    body && element("pre", { tabIndex: 0 }, body),
  );
  place?.scrollIntoView({ block: "nearest" });
}
