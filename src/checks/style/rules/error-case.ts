import { quoteValue } from "../../../common/json.js";
import type { StyleRule } from "../rule.js";

export const errorCase: StyleRule = {
  name: "error-case",
  description: "Errors are UpperCamelCase.",
  isBreaking: true,
  check: (place) =>
    place.kind === "error" &&
    !/^[A-Z][A-Za-z0-9]*$/.test(place.node.name) &&
    `Name the error ${quoteValue(place.node.name)} in UpperCamelCase.`,
};
