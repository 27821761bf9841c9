import { convert, printImports } from "../../../src/importer/convert.js";
import { prove } from "../../../src/importer/prove.js";
import { collect, type ParsedFile } from "../../../src/lexicon/reading/collect.js";
import { withExactNumbers } from "../../../src/lexicon/reading/exact-numbers.js";
import { fromValue, parseText } from "../../../src/lexicon/reading/read.js";
import { LIBRARY_NAME } from "../../../src/library/names.js";
import type { Conversion } from "../protocol.js";
import { host } from "./host.js";

/** Converts a pasted lexicon, or a list of them, to one TypeSpec source. */
export async function importJson(json: string): Promise<Conversion> {
  const files = parseInput(json);
  const { documents, problems: errors, skipped } = collect(files);
  errors.push(
    ...withExactNumbers(files).problems,
    ...skipped.map((path) => `${path} is not a lexicon, which has "lexicon", "id" and "defs".`),
  );
  if (errors.length > 0) return { error: errors.join("\n") };

  const sources = await convert(documents);
  const { differences } = await prove(host, "/import", sources, documents);
  if (differences.length > 0)
    return { error: `The conversion is not exact.\n${differences.join("\n")}` };
  // The stubs file is the only one outside a folder. It comes first, but reads best last.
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
    // parseText reports where the syntax error is.
  }
  return [{ path: "The JSON", parsed: parseText(json) }];
}
