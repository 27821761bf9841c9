import { quoteValue } from "../../common/json.js";
import { isRequired } from "../../lexicon/required-and-nullable.js";
import type { MethodError } from "../../lexicon/types.js";
import type { Place } from "../../lexicon/walk-document.js";
import type { Rule } from "./rule.js";

/** In data these mark a link and bytes, so no object can have them beside other keys. */
const DATA_MARKERS = ["$link", "$bytes"];

/** Reports names that every SDK loads, but that fail on real data. */
export const checkUnusableNames: Rule = (place, context) => {
  const report = (message: string, key?: string): void =>
    context.report(place, key, "unusable-name", message);
  const { name, parent } = place;
  if (place.kind === "error")
    checkErrorName(place.node, parent, (message) => report(message, "name"));

  const marker =
    place.slot === "properties" && DATA_MARKERS.includes(String(name)) ? String(name) : undefined;
  const key = DATA_MARKERS.find((each) => Object.hasOwn(place.node, each));
  if (marker ?? key) {
    report(
      `${quoteValue(marker ?? key)} is reserved by the data model, so this lexicon cannot be published as a valid record. Rename it; for that kind of value, use the type ${context.wording("cidLink", "cid-link")} or bytes.`,
      key,
    );
  }

  if (
    typeof name !== "string" ||
    !(name in Object.prototype) ||
    (parent?.kind !== "object" && parent?.kind !== "params")
  )
    return;
  if (name === "__proto__") {
    report(
      'JavaScript cannot hold a field named "__proto__" safely, and the official SDKs refuse it. Rename it.',
    );
  } else if (!isRequired(parent.node, name)) {
    report(
      `Every JavaScript object inherits a ${quoteValue(name)}, so the official SDKs reject data that leaves this field out. Rename it, or make it required.`,
    );
  }
};

function checkErrorName(
  error: MethodError,
  method: Place | undefined,
  report: (message: string) => void,
): void {
  const { name } = error;
  if (/\s/.test(name)) {
    report(
      `The specification allows no white space in an error's name. Write ${quoteValue(name.replace(/\s+(.?)/g, (_, next: string) => next.toUpperCase()))}.`,
    );
  }
  const errors = method && "errors" in method.node ? (method.node.errors as MethodError[]) : [];
  if (errors.find((each) => each.name === name) !== error) {
    report(
      `The error ${quoteValue(name)} is listed twice, and clients can tell errors apart only by name. Keep one.`,
    );
  }
}
