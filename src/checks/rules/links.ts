import { withArticle } from "../../common/text.js";
import { namesStatedIn } from "../../lexicon/links.js";
import { isNsid } from "../../lexicon/refs.js";
import type { Rule } from "./rule.js";

/** The records that a description says a link points to. */
export const checkLinks: Rule = (place, { around, say, report }) => {
  const { kind, node } = place;
  if (
    kind !== "string" &&
    kind !== "ref" &&
    kind !== "array" &&
    kind !== "union" &&
    kind !== "object"
  )
    return;
  for (const nsid of namesStatedIn(node.description)) {
    const address = { nsid, name: "main" };
    const found = isNsid(nsid) ? around.kindOf(address) : "missing";
    if (found === undefined || found === "record") continue;
    const meant = found === "missing" && around.nearest(address);
    const cause =
      found === "missing"
        ? "and there is no such record"
        : `which is ${withArticle(found)} and no record`;
    const remedy = say(
      "Give @pointsTo the record's Main, so that the compiler checks it.",
      "Name a record, or define it.",
    );
    report(
      place,
      "description",
      "names-nothing",
      `This points to ${nsid}, ${cause}. ${meant ? `Did you mean ${meant}? ` : ""}${remedy}`,
    );
  }
};
