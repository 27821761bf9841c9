import { $doc, $maxLength, Numeric } from "@typespec/compiler";

export const $decorators = {
  Other: {
    slug(context, target) {
      context.call($doc, target, "A slug.");
      context.call($maxLength, target, Numeric("30"));
    },
    maxGraphemes() {},
  },
};
