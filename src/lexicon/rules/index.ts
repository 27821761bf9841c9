import type { Finding } from "../findings.js";
import { own } from "../json.js";
import type { LexiconDocument } from "../types.js";
import { pathTo, placesOf } from "../walk.js";
import { checkCodegen } from "./codegen.js";
import { checkMediaTypes } from "./media-types.js";
import { checkPermissions } from "./permissions.js";
import { checkReferences } from "./references.js";
import type { KindOf, Rule, RuleContext } from "./rule.js";
import { checkStructure } from "./structure.js";
import { checkValues } from "./values.js";

const RULES: Rule[] = [
  checkStructure,
  checkValues,
  checkReferences,
  checkMediaTypes,
  checkCodegen,
  checkPermissions,
];

/** What the meta-schema cannot see in a well-shaped document. */
export function checkRules(document: LexiconDocument, kindOf: KindOf): Finding[] {
  const findings: Finding[] = [];
  const context: RuleContext = {
    kindOf,
    report(place, key, code, message): void {
      const path = key === undefined ? pathTo(place) : [...pathTo(place), key];
      findings.push({ code, message, node: place.node, key, path });
    },
  };
  for (const place of placesOf(document)) for (const rule of RULES) rule(place, context);
  return findings;
}

/** Looks defs up in a set of documents. */
export function kindsIn(documents: Iterable<LexiconDocument>): KindOf {
  const byId = new Map(Array.from(documents, (document) => [document.id, document]));
  return ({ nsid, name }) => {
    const document = byId.get(nsid);
    return document && (own(document.defs, name)?.type ?? "missing");
  };
}
