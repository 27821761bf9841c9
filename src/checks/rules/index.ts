import type { Finding } from "../../lexicon/findings.js";
import type { RefScope } from "../../lexicon/ref-scope.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { getPlacePath, listPlaces } from "../../lexicon/walk-document.js";
import { JSON_WORDING, type Wording } from "../typespec-or-json-wording.js";
import { checkCodegen } from "./breaks-codegen.js";
import { checkFutureTypes } from "./future-types.js";
import { checkLinkTargets } from "./link-targets.js";
import { checkMediaTypes } from "./media-types.js";
import { checkMisplacedKeys } from "./misplaced-keys.js";
import { checkNsidStrings } from "./nsid-strings.js";
import { checkPermissions } from "./permissions.js";
import { checkReferences } from "./references.js";
import type { Rule, RuleContext } from "./rule.js";
import { checkStructure } from "./schema-structure.js";
import { checkUnusableNames } from "./unusable-names.js";
import { checkValueConstraints } from "./value-constraints.js";

const RULES: Rule[] = [
  checkStructure,
  checkValueConstraints,
  checkReferences,
  checkMediaTypes,
  checkCodegen,
  checkPermissions,
  checkUnusableNames,
  checkMisplacedKeys,
  checkNsidStrings,
  checkLinkTargets,
  checkFutureTypes,
];

/** Runs the checks that the meta-schema cannot express on a well-formed document. */
export function checkRules(
  document: LexiconDocument,
  scope: RefScope,
  wording: Wording = JSON_WORDING,
): Finding[] {
  const findings: Finding[] = [];
  const context: RuleContext = {
    scope,
    wording,
    report(place, key, code, message): void {
      const path = key === undefined ? getPlacePath(place) : [...getPlacePath(place), key];
      findings.push({ code, message, node: place.node, key, path });
    },
  };
  listPlaces(document).forEach((place) => RULES.forEach((rule) => rule(place, context)));
  return findings;
}
