import { quoteValue } from "../../../common/json.js";
import type { StyleRule } from "../rule.js";

export const camelCase: StyleRule = {
  name: "camel-case",
  description: "Defs and fields are lowerCamelCase, of letters and digits.",
  isBreaking: true,
  check({ slot, name }) {
    if ((slot !== "defs" && slot !== "properties") || /^[a-z][A-Za-z0-9]*$/.test(String(name)))
      return;
    const reason = String(name).startsWith("$")
      ? "Names that start with $ are reserved for the protocol. "
      : "";
    return `${reason}Name ${quoteValue(name)} in lowerCamelCase, with only letters and digits.`;
  },
};
