import { withArticle } from "../../common/text.js";
import { parsePointsToNames } from "../../lexicon/link-descriptions.js";
import { isNsid } from "../../lexicon/refs.js";
import type { Rule } from "./rule.js";

/** Checks that the NSIDs in a link's "Points to" sentence are records. */
export const checkLinkTargets: Rule = (place, { scope, wording, report }) => {
  const { kind, node } = place;
  if (
    kind !== "string" &&
    kind !== "ref" &&
    kind !== "array" &&
    kind !== "union" &&
    kind !== "object"
  )
    return;
  for (const nsid of parsePointsToNames(node.description)) {
    const address = { nsid, name: "main" };
    const targetKind = isNsid(nsid) ? scope.getKind(address) : "missing";
    if (targetKind === undefined || targetKind === "record") continue;
    const closest = targetKind === "missing" && scope.findClosestRef(address);
    const cause =
      targetKind === "missing"
        ? "and there is no such record"
        : `which is ${withArticle(targetKind)} and no record`;
    const fix = wording(
      "Give @pointsTo the record's Main, so that the compiler checks it.",
      "Name a record, or define it.",
    );
    report(
      place,
      "description",
      "names-nothing",
      `This points to ${nsid}, ${cause}. ${closest ? `Did you mean ${closest}? ` : ""}${fix}`,
    );
  }
};
