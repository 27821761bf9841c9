import { isLink, parseLinkTargets, stripLinkTargets } from "../../lexicon/link-descriptions.js";
import type { Def, Field } from "../../lexicon/types.js";
import { quote } from "../../library/ast-helpers.js";
import type { NamespacePrinter } from "./namespace-printer.js";

/** Splits a description into a `@pointsTo` decorator and the remaining text. */
export function splitLink(
  printer: NamespacePrinter,
  schema: Def | Field,
): { description?: string; pointsTo: string[] } {
  const { description } = schema;
  const rest = stripLinkTargets(description);
  // A second "Points to" sentence would cause a warning.
  if (
    rest === undefined ||
    parseLinkTargets(rest).length > 0 ||
    !isLink(schema, printer.nsid, (ref) => printer.table.linkDefs.has(ref))
  )
    return { description, pointsTo: [] };
  const names = parseLinkTargets(description).map((nsid) => {
    const entry = printer.findDef(nsid);
    return entry?.kind === "record" ? printer.printDefReference(entry) : quote(nsid);
  });
  return { description: rest, pointsTo: [`@pointsTo(${names.join(", ")})`] };
}
