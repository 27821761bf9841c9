import { show } from "../../lexicon/json.js";
import { styleRule } from "../rule.js";

export const errorCase = styleRule({
  name: "error-case",
  description: "Errors are UpperCamelCase.",
  isBreaking: true,
  check: (place) =>
    place.kind === "error" &&
    !/^[A-Z][A-Za-z0-9]*$/.test(place.node.name) &&
    `Name the error ${show(place.node.name)} in UpperCamelCase.`,
});
