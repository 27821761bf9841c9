import type { StyleRule } from "../rule.js";

export const missingTitle: StyleRule = {
  name: "missing-title",
  description: "Permission sets have a title.",
  isBreaking: false,
  check: (place, _, wording) =>
    place.kind === "permission-set" &&
    !place.node.title &&
    `Give this permission set a ${wording("@title", '"title"')}: it is what people see on the consent screen.`,
};
