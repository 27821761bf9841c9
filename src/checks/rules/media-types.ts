import { quoteValue } from "../../common/json.js";
import type { Rule } from "./rule.js";

const NAME = "[A-Za-z0-9][A-Za-z0-9!#$&^_.+-]*";
const MIME_PATTERN = new RegExp(`^(\\*/\\*|${NAME}/(\\*|${NAME}))$`);
const MIME_HINT = 'Write a MIME type such as "image/png", or "image/*" or "*/*".';

export const checkMediaTypes: Rule = (place, context) => {
  if (place.kind === "blob") {
    for (const pattern of place.node.accept ?? []) {
      if (MIME_PATTERN.test(pattern)) continue;
      const message = `${quoteValue(pattern)} is not a valid MIME pattern. ${MIME_HINT}`;
      context.report(place, "accept", "invalid-mime-type", message);
    }
  }
  if (place.kind === "body" && !MIME_PATTERN.test(place.node.encoding)) {
    const { encoding } = place.node;
    const first = encoding.split(/[;,]/)[0]?.trim() ?? "";
    if (MIME_PATTERN.test(first)) {
      const message = `lex build rejects ${quoteValue(encoding)}: an encoding is one MIME type, with no parameters. Write ${quoteValue(first)}.`;
      context.report(place, "encoding", "unusable-value", message);
    } else {
      const message = `${quoteValue(encoding)} is not a valid encoding. ${MIME_HINT}`;
      context.report(place, "encoding", "invalid-mime-type", message);
    }
  }
};
