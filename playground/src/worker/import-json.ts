import { convert, printImports } from "../../../src/importer/convert.js";
import { prove } from "../../../src/importer/prove.js";
import { collect, type ParsedFile } from "../../../src/lexicon/reading/collect.js";
import { withExactNumbers } from "../../../src/lexicon/reading/exact-numbers.js";
import { fromValue, parseText } from "../../../src/lexicon/reading/read.js";
import { LIBRARY_NAME } from "../../../src/library/names.js";
import type { Conversion } from "../protocol.js";
import { host } from "./host.js";

/** One TypeSpec source for a pasted lexicon, or a list of them. */
export async function importJson(json: string): Promise<Conversion> {
  const files = parseInput(json);
  const { documents, problems, skipped } = collect(files);
  problems.push(
    ...withExactNumbers(files).problems,
    ...skipped.map((path) => `${path} is not a lexicon, which has "lexicon", "id" and "defs".`),
  );
  if (problems.length > 0) return { error: problems.join("\n") };

  const sources = await convert(documents);
  const { differences } = await prove(host, "/import", sources, documents);
  if (differences.length > 0)
    return { error: `The conversion is not exact.\n${differences.join("\n")}` };
  // The stubs come first among the files, and read best last.
  const texts = [...sources].sort(
    ([a], [b]) => Number(!a.includes("/")) - Number(!b.includes("/")),
  );
  return { source: [printImports(LIBRARY_NAME, []), ...texts.map(([, text]) => text)].join("\n") };
}

function parseInput(json: string): ParsedFile[] {
  try {
    const value: unknown = JSON.parse(json);
    if (Array.isArray(value) && value.length > 0) {
      return value.map((item, index) => ({ path: `Item ${index + 1}`, parsed: fromValue(item) }));
    }
  } catch {
    // parseText says where the fault is.
  }
  return [{ path: "The JSON", parsed: parseText(json) }];
}
