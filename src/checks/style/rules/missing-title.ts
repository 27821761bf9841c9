import type { StyleRule } from "../rule.js";

export const missingTitle: StyleRule = {
  name: "missing-title",
  description: "Permission sets have a title.",
  isBreaking: false,
  check: (place, _, say) =>
    place.kind === "permission-set" &&
    !place.node.title &&
    `Give this permission set a ${say("@title", '"title"')}: it is what people see on the consent screen.`,
};
