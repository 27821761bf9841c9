import { quoteValue, valueAt } from "../../common/json.js";
import { isNsid, parseRef } from "../../lexicon/refs.js";
import type { Rule } from "./rule.js";

const KEYS_WITH_NSIDS = {
  string: ["knownValues", "enum", "default", "const"],
  permission: ["collection", "lxm"],
};

/** Checks that NSIDs and tokens written as strings exist, since no compiler resolves them. */
export const checkNsidStrings: Rule = (place, context) => {
  if (place.kind !== "string" && place.kind !== "permission") return;
  // The values of another format, such as a handle, only look like NSIDs.
  if (place.kind === "string" && (place.node.format ?? "nsid") !== "nsid") return;
  for (const key of KEYS_WITH_NSIDS[place.kind]) {
    if (!(key in place.node)) continue;
    for (const text of [valueAt(place.node, key)].flat()) {
      if (typeof text !== "string") continue;
      const address = parseRef(text, "");
      if (!isNsid(address.nsid) || context.scope.getKind(address) !== "missing") continue;
      // A value may name a whole lexicon that has no main, or a group.
      if (place.kind === "string" && !text.includes("#") && context.scope.hasName(text)) continue;
      const closest = context.scope.findClosestRef(address);
      const fix = context.wording(
        "Refer to it by its name in TypeSpec, so that the compiler checks it.",
        "Fix the spelling, or define it.",
      );
      const message = `${quoteValue(text)} names no lexicon or def that there is. ${closest ? `Did you mean ${quoteValue(closest)}? ` : ""}${fix}`;
      context.report(place, key, "names-nothing", message);
    }
  }
};
