import fc from "fast-check";
import { checkRules } from "../../src/checks/rules/index.js";
import { createLexiconSet } from "../../src/checks/style/lexicon-set.js";
import { JSON_WORDING } from "../../src/checks/typespec-or-json-wording.js";
import { resolveDataSchema } from "../../src/data/find-data-schema.js";
import { Sampler } from "../../src/data/sampling/sampler.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { RefScope } from "../../src/lexicon/ref-scope.js";
import { listPlaces } from "../../src/lexicon/walk-document.js";
import { awkwardDocuments } from "./arbitraries.js";
import { subjectsOf } from "./sdk.js";

function firstPlaceWithFinding(documents, lintRules) {
  const around = RefScope.fromDocuments(documents, () => true);
  const set = createLexiconSet(documents, around);
  for (const document of documents) {
    const [finding] = checkRules(document, around);
    if (finding) return listPlaces(document).find(({ node }) => node === finding.node);
  }
  return set.places.find((place) => lintRules.some((rule) => rule.check(place, set, JSON_WORDING)));
}

/** Removes the field (or else the def) of each finding until the rules report nothing. */
export function withoutFindings(documents, lintRules = []) {
  for (;;) {
    const left = documents.filter(({ defs }) => Object.keys(defs).length > 0);
    let place = firstPlaceWithFinding(left, lintRules);
    if (!place) return JSON.parse(JSON.stringify(left));

    while (place.parent && place.slot !== "properties" && place.slot !== "defs")
      place = place.parent;
    if (!place.parent) {
      place.node.defs = {};
      continue;
    }
    const holder = place.parent.node;
    delete holder[place.slot][place.name];
    for (const list of ["required", "nullable"])
      holder[list] &&= holder[list].filter((name) => name !== place.name);
  }
}

/** Sets of awkward documents that get no diagnostic, and none from these lint rules. */
export function cleanSets(numRuns, lintRules) {
  const options = {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? numRuns),
  };
  return fc
    .sample(awkwardDocuments, options)
    .map((documents) => withoutFindings(documents, lintRules))
    .filter((set) => set.length);
}

/** Valid samples for each def or method part that can have any, as `{ ref, part, values }`. */
export function samplesOf(documents, count = 4) {
  const index = new LexiconIndex(documents);
  return subjectsOf(index, { withDefs: true }).flatMap((subject) => {
    const sample = (isMinimal, length) => {
      const sampler = new Sampler(index, resolveDataSchema(index, subject.ref, subject.part), {
        isMinimal,
      });
      return Array.from({ length }, () => sampler.next());
    };
    try {
      return { ...subject, values: [...sample(true, 1), ...sample(false, count - 1)] };
    } catch (error) {
      if (/^(No value satisfies|The smallest value)/.test(error.message)) return [];
      throw error;
    }
  });
}
