import { isParameter } from "../../../lexicon/walk-document.js";
import type { StyleRule } from "../rule.js";

export const accountParameter: StyleRule = {
  name: "account-parameter",
  description: "A parameter that names an account takes a DID or a handle.",
  isBreaking: true,
  check: (place, _, wording) =>
    place.kind === "string" &&
    (place.node.format === "did" || place.node.format === "handle") &&
    isParameter(place) &&
    `If this names an account, use ${wording("atIdentifier", 'the format "at-identifier"')}, so that callers need not resolve a handle first.`,
};
