import type { StyleRule } from "../rule.js";

export const largeField: StyleRule = {
  name: "large-field",
  description: "Anything over 20 KiB in a record is a blob.",
  isBreaking: true,
  check(place, set) {
    if (place.kind !== "string" && place.kind !== "bytes") return;
    const { maxLength = 0 } = place.node;
    return (
      maxLength > 20 * 1024 &&
      set.isStored(place) &&
      `This allows ${maxLength} bytes inside a record. Use a blob for anything over 20 KiB.`
    );
  },
};
