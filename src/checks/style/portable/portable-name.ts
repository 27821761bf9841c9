import { quoteValue } from "../../../common/json.js";
import { toTypeName } from "../../rules/breaks-codegen.js";
import type { StyleRule } from "../rule.js";

const PLAIN_NAME = /^[A-Za-z]\w{0,62}$/;

export const portableName: StyleRule = {
  name: "portable-name",
  description: "Defs, fields and errors have names that every generator takes.",
  isBreaking: true,
  check(place) {
    const { slot, document } = place;
    const isNamed = slot === "properties" || slot === "defs";
    if (!isNamed && place.kind !== "error") return;
    const name = place.kind === "error" ? place.node.name : String(place.name);
    if (!PLAIN_NAME.test(name)) {
      const isRejectedByIndigo =
        slot === "defs" ? name.includes(".") : slot === "properties" && name === "";
      const tools = [
        ...(isNamed ? ["atcute"] : []),
        ...(isRejectedByIndigo ? ["indigo"] : []),
      ].join(" and ");
      const consequence = tools
        ? `is refused by ${tools}, and can crash @atproto/lex-cli`
        : "can crash @atproto/lex-cli";
      return `The name ${quoteValue(name)} ${consequence}. Use up to 63 letters and digits, a letter first.`;
    }
    if (isNamed && name in Object.prototype) {
      return `Every JavaScript object inherits a ${quoteValue(name)}, which can keep the code from @atproto/lex-cli from type-checking. Rename it.`;
    }
    return (
      slot === "defs" &&
      toTypeName(name) === "Record" &&
      document.defs.main?.type === "record" &&
      `@atproto/lex-cli calls a record's own type Record, which the def ${quoteValue(name)} clashes with. Rename it.`
    );
  },
};
