import { convertToTypeSpec, printImports } from "../../../src/importer/convert-to-typespec.js";
import { verifyRoundTrip } from "../../../src/importer/verify-round-trip.js";
import {
  collectDocuments,
  type ParsedFile,
} from "../../../src/lexicon/parsing/collect-documents.js";
import { partitionByPrecision } from "../../../src/lexicon/parsing/number-precision.js";
import { parseLexiconText, parseLexiconValue } from "../../../src/lexicon/parsing/parse-lexicon.js";
import { LIBRARY_NAME } from "../../../src/library/library-names.js";
import type { Conversion } from "../worker-protocol.js";
import { host } from "./in-memory-compiler-host.js";

/** Converts a pasted lexicon, or a list of them, to one TypeSpec source. */
export async function importJson(json: string): Promise<Conversion> {
  const files = parseInput(json);
  const { documents, errors, skipped } = collectDocuments(files);
  errors.push(
    ...partitionByPrecision(files).errors,
    ...skipped.map((path) => `${path} is not a lexicon, which has "lexicon", "id" and "defs".`),
  );
  if (errors.length > 0) return { error: errors.join("\n") };

  const sources = await convertToTypeSpec(documents);
  const { differences } = await verifyRoundTrip(host, "/import", sources, documents);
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
      return value.map((item, index) => ({
        path: `Item ${index + 1}`,
        parsed: parseLexiconValue(item),
      }));
    }
  } catch {
    // parseText reports where the syntax error is.
  }
  return [{ path: "The JSON", parsed: parseLexiconText(json) }];
}
