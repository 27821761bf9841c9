import { styleRule } from "../rule.js";

export const largeField = styleRule({
  name: "large-field",
  description: "Anything over 20 KiB in a record is a blob.",
  isBreaking: true,
  check(place, survey) {
    if (place.kind !== "string" && place.kind !== "bytes") return;
    const { maxLength = 0 } = place.node;
    return (
      maxLength > 20 * 1024 &&
      survey.isStored(place) &&
      `This allows ${maxLength} bytes inside a record. Use a Blob for anything over 20 KiB.`
    );
  },
});
