import fc from "fast-check";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { TARGETS } from "../../src/generators/targets.js";
import { checkShape } from "../../src/lexicon/check-meta-schema.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { compareIds } from "../../src/lexicon/refs.js";
import { awkwardDocuments } from "./arbitraries.js";
import { ROOT } from "./build.js";
import { withoutFindings } from "./clean-documents.js";
import { completed, CORPUS_SETS } from "./corpus.js";

const documentsIn = (relative) => {
  const folder = fileURLToPath(new URL(relative, import.meta.url));
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".json"))
    .map((name) => JSON.parse(readFileSync(`${folder}/${name}`, "utf8")));
};

export const BOOKSHELF = documentsIn("../../examples/bookshelf/lexicons");
/** Every type, limit and kind of recursion, and the words that the targets reserve. */
export const EVERYTHING = documentsIn("../generators/everything");

export async function generated(target, documents, settings = {}) {
  const chosen = documents.toSorted(compareIds);
  return (await TARGETS[target].load())({ index: new LexiconIndex(chosen), chosen, ...settings });
}

/** Merges many small random sets into one, prefixing each set's NSIDs so that they do not collide. */
function awkward(numRuns, prepare) {
  const sets = fc.sample(awkwardDocuments, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? numRuns),
  });
  const documents = sets.flatMap((set, number) => {
    const moved = JSON.stringify(set).replace(
      /"(?=(com|app|pub|global|did|string)\.[\w-]+\.)/g,
      `"set${number}.`,
    );
    return prepare(JSON.parse(moved));
  });
  return documents.filter((document) => checkShape(document).length === 0);
}

/**
 * The lexicon sets that each target is tested with, as `[name, { documents, isOwn, hasData, isAwkward }]`. The SDK cannot
 * load lexicons with mistakes, so those sets have no test data.
 */
export function trialSets() {
  const isOwn = () => true;
  return [
    [
      "the bookshelf and every type",
      { documents: [...BOOKSHELF, ...EVERYTHING], isOwn, hasData: true, withDefs: true },
    ],
    [
      "awkward names",
      {
        documents: awkward(25, withoutFindings),
        isOwn,
        hasData: true,
        withDefs: true,
        isAwkward: true,
      },
    ],
    [
      "awkward names with mistakes",
      { documents: awkward(25, (set) => set), isOwn, isAwkward: true },
    ],
    ...CORPUS_SETS.map((set) => [set, { ...completed(set), hasData: true }]),
  ];
}

export const exampleIn = (page, language, root = ROOT) =>
  readFileSync(join(root, "docs", page), "utf8")
    .split(`\`\`\`${language}\n`)[1]
    .split("```")[0];
