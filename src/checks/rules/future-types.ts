import { quoteValue, valueAt } from "../../common/json.js";
import { isStringFormat } from "../../lexicon/string-formats.js";
import type { Rule } from "./rule.js";

export const checkFutureTypes: Rule = (place, context) => {
  const key = place.kind === "future" ? "type" : "format";
  const isNewFormat =
    place.kind === "string" &&
    place.node.format !== undefined &&
    !isStringFormat(place.node.format);
  if (place.kind !== "future" && !isNewFormat) return;
  const message = `The ${key} ${quoteValue(valueAt(place.node, key))} is not in the specification. It is kept as it is and not checked, and SDKs that do not know it refuse the whole lexicon.`;
  context.report(place, key, "not-in-specification", message);
};
