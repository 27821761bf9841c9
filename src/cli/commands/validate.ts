import { UsageError } from "../../common/errors.js";
import { show } from "../../common/json.js";
import { listSome } from "../../common/text.js";
import { itemAt } from "../../data/envelopes.js";
import { Inspector } from "../../data/inspector.js";
import { dataSchemaOf } from "../../data/subject.js";
import { entriesIn } from "../../disk/data/entries.js";
import type { DataEntry } from "../../disk/data/entry.js";
import { dataFilesOf } from "../../disk/data/items.js";
import { uriOfUnpacked } from "../../disk/data/unpacked.js";
import { statOf } from "../../disk/files.js";
import { readJsonObject } from "../../disk/read.js";
import { hasFormat } from "../../lexicon/formats.js";
import { parseRef } from "../../lexicon/refs.js";
import type { Settings } from "../../network/settings.js";
import { remedyForMissing } from "../../project/inventory/missing.js";
import { defineCommand, EXIT, explain } from "../command.js";
import { openLexicons } from "../json-input.js";
import { patternsAndPaths } from "../operands.js";
import { LEXICONS_HELP, LEXICONS_OPTION, partNamed } from "../options.js";
import { NETWORK_HELP, NETWORK_OPTIONS, settingsFrom } from "../remote/network-options.js";
import { drained, fail, progress, warn } from "../terminal/output.js";
import { ValidationReport, type Where } from "../terminal/validation-report.js";
import { refuseSources } from "../wrong-calls.js";

/** A larger file is assumed to be data, so that it need not be read to find out. */
const MAX_LEXICON_BYTES = 1_000_000;

export const command = defineCommand({
  help: `Check data against your lexicons, and exit with 1 if any is invalid.

Usage: tsp-lexicon validate <files, - or at:// URIs...> [patterns...] [options]

It reads a record, a list, JSON Lines, getRecord and listRecords responses, CAR files,
what Jetstream, Tap and goat print, and JSON frames of a subscription. An at:// URI
names a record or a whole collection. With patterns, values of other lexicons are skipped.

Options:
  --as <nsid[#def]>   The lexicon to check against. Default: that of each value's $type
  --part <part>       For a method: params, input, output or message
  --lenient           Accept old data as the SDK does when it is not strict
  --lexicons <dir>    ${LEXICONS_HELP}
  --json              Print the findings and the counts as JSON

${NETWORK_HELP}

Examples:
  tsp-lexicon validate post.json repo.car
  tsp-lexicon validate at://example.com/com.example.post
  tsp-lexicon validate - --as com.example.getPosts --part output`,
  options: {
    as: { type: "string" },
    part: { type: "string" },
    lenient: { type: "boolean" },
    json: { type: "boolean" },
    ...LEXICONS_OPTION,
    ...NETWORK_OPTIONS,
  },

  async run(operands, flags) {
    const { patterns, paths } = patternsAndPaths(operands);
    const inputs = expandInputs(paths);
    if (!flags.as) assertNotOnlyLexicons(paths, inputs);
    if (flags.part && !flags.as)
      throw new UsageError("--part picks a part of a method, so name that with --as.");
    const settings = settingsFrom(flags);
    const lexicons = await openLexicons({ patterns, folder: flags.lexicons }, flags.as);
    const { index } = lexicons;
    const assertNotBroken = (refs: string[], outcome: string): void => {
      const missingNsids = new Set(refs.map((ref) => parseRef(ref, "").nsid));
      lexicons.refuseBroken(
        (nsid) => (nsid === undefined ? missingNsids.size > 0 : missingNsids.has(nsid)),
        outcome,
      );
    };
    if (flags.as !== undefined && !index.resolve(flags.as))
      assertNotBroken([flags.as], "Nothing was checked");
    const inspector = new Inspector(
      index,
      flags.as === undefined ? undefined : dataSchemaOf(index, flags.as, partNamed(flags.part)),
      flags.lenient,
      patterns.length ? (nsid) => lexicons.inventory.isChosen(nsid) : undefined,
    );
    const report = new ValidationReport(flags.json ?? false);

    for (const input of inputs) await validateInput(input, inspector, report, settings);
    const unchecked = [...inspector.validator.unchecked];
    try {
      assertNotBroken(
        [...unchecked, ...report.skippedLexicons.filter(inspector.isWanted)],
        "Not all was checked",
      );
    } catch (error) {
      report.addError(explain(error));
    }
    report.finish();
    if (unchecked.length > 0)
      warn(
        `What refers to ${listSome(unchecked)} was not checked, since that was not found. ${remedyForMissing(lexicons.inventory, unchecked)}`,
      );
    const { valid, invalid, skipped } = report.totals;
    if (valid + invalid === 0 && report.errors.length === 0) {
      fail(
        `Nothing was checked: ${skipped ? "no value is of a known lexicon. Check the patterns, --lexicons and --as" : "the input holds no record"}.`,
      );
    }
    return valid > 0 && invalid + report.errors.length === 0 ? EXIT.fine : EXIT.findings;
  },
});

function expandInputs(operands: string[]): string[] {
  if (operands.length === 0)
    throw new UsageError(
      "Name the files or at:// URIs to check, or - for standard input. To check the lexicons themselves, run tsp-lexicon lint.",
    );
  refuseSources(operands, "validate checks data");
  return operands.flatMap((input) => {
    if (input.startsWith("at://")) {
      if (hasFormat(input, "at-uri") && input.split("/").length > 3 && !input.includes("#"))
        return input;
      throw new UsageError(
        `${show(input)} names no record or collection. Write at://<account>/<collection>, with or without /<key>.`,
      );
    }
    return dataFilesOf(input);
  });
}

function isLexiconFile(path: string): boolean {
  if (!path.endsWith(".json") || (statOf(path)?.size ?? Infinity) >= MAX_LEXICON_BYTES)
    return false;
  const { lexicon, id, defs } = readJsonObject(path);
  return lexicon !== undefined && id !== undefined && defs !== undefined;
}

/** Throws if the inputs are only lexicons, unless they all have a $type and so are also records. */
function assertNotOnlyLexicons(operands: string[], files: string[]): void {
  if (files.length === 0 || !files.every(isLexiconFile)) return;
  if (files.every((path) => readJsonObject(path).$type)) return;
  throw new UsageError(
    `validate checks data, and ${listSome(operands, 3)} has only lexicons. To check those, run: tsp-lexicon lint ${operands.length > 3 ? "<the same files>" : operands.join(" ")}`,
  );
}

async function validateInput(
  input: string,
  inspector: Inspector,
  report: ValidationReport,
  settings: Settings,
): Promise<void> {
  const isRemote = input.startsWith("at://");
  const localName = input === "-" ? "stdin" : input;
  const file = isRemote ? null : localName;
  const batches = isRemote
    ? (await import("../remote/remote-entries.js")).entriesAt(input, settings)
    : entriesIn(input, inspector.splitsLists);
  const unpackedUri = isRemote ? undefined : uriOfUnpacked(input);
  let lastProgressAt = Date.now();
  try {
    for await (const batch of batches) {
      for (const entry of batch) {
        const located = unpackedUri ? { ...entry, item: itemAt(unpackedUri, entry.value) } : entry;
        validateEntry(located, file, inspector, report);
      }
      await drained();
      if (Date.now() - lastProgressAt < 200) continue;
      lastProgressAt = Date.now();
      const { valid, invalid, skipped } = report.totals;
      progress(
        `${file ?? input}: ${(valid + invalid + skipped).toLocaleString("en")} values so far, ${invalid} invalid`,
      );
    }
  } catch (error) {
    report.addError(`${file ?? input}: ${explain(error)}`);
  }
}

function validateEntry(
  { line, uri, value, item, problem: error, block, partial }: DataEntry,
  file: string | null,
  inspector: Inspector,
  report: ValidationReport,
): void {
  const locate =
    (recordUri = uri) =>
    (): Where => ({ file, line: line ?? null, uri: recordUri ?? null, block });
  if (partial) return report.addPartial(file ?? "", partial);
  if (error)
    return report.add(locate(), {
      lexicon: "(unreadable)",
      faults: [{ path: [], rule: "syntax", message: error, value: undefined }],
    });
  const items = item ? [item] : inspector.itemsIn(value);
  if (items.length === 0) report.add(locate(), { lexicon: "(no record)" });
  for (const each of items) report.add(locate(each.uri), inspector.inspect(each));
}
