import type { Finding } from "../../lexicon/findings.js";
import type { Surroundings } from "../../lexicon/surroundings.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { pathTo, placesOf } from "../../lexicon/walk.js";
import { FOR_JSON, type Wording } from "../wording.js";
import { checkCodegen } from "./codegen.js";
import { checkGrowth } from "./growth.js";
import { checkKeys } from "./keys.js";
import { checkLinks } from "./links.js";
import { checkMediaTypes } from "./media-types.js";
import { checkMentions } from "./mentions.js";
import { checkNames } from "./names.js";
import { checkPermissions } from "./permissions.js";
import { checkReferences } from "./references.js";
import type { Rule, RuleContext } from "./rule.js";
import { checkStructure } from "./structure.js";
import { checkValues } from "./values.js";

const RULES: Rule[] = [
  checkStructure,
  checkValues,
  checkReferences,
  checkMediaTypes,
  checkCodegen,
  checkPermissions,
  checkNames,
  checkKeys,
  checkMentions,
  checkLinks,
  checkGrowth,
];

/** Runs the checks that the meta-schema cannot express on a well-formed document. */
export function checkRules(
  document: LexiconDocument,
  scope: Surroundings,
  wording: Wording = FOR_JSON,
): Finding[] {
  const findings: Finding[] = [];
  const context: RuleContext = {
    around: scope,
    say: wording,
    report(place, key, code, message): void {
      const path = key === undefined ? pathTo(place) : [...pathTo(place), key];
      findings.push({ code, message, node: place.node, key, path });
    },
  };
  placesOf(document).forEach((place) => RULES.forEach((rule) => rule(place, context)));
  return findings;
}
