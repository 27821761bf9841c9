import { UsageError } from "../../common/errors.js";
import { quoteValue } from "../../common/json.js";
import { formatTruncatedList } from "../../common/text.js";
import { resolveDataSchema } from "../../data/find-data-schema.js";
import { ItemValidator } from "../../data/item-validator.js";
import { createItemFromUri } from "../../data/unwrap-records.js";
import type { DataEntry } from "../../disk/data-files/data-entry.js";
import { expandDataOperand } from "../../disk/data-files/load-records.js";
import { readDataEntries } from "../../disk/data-files/read-entries.js";
import { getUnpackedRecordUri } from "../../disk/data-files/unpacked-repository.js";
import { readJsonObject } from "../../disk/json-files.js";
import { toShellPath } from "../../disk/paths.js";
import { tryStat } from "../../disk/tracked-fs.js";
import { parseRef } from "../../lexicon/refs.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import type { NetworkSettings } from "../../network/settings.js";
import { suggestFixForMissingRefs } from "../../project/inventory/missing-refs.js";
import { defineCommand, EXIT, formatError } from "../command.js";
import { openLexicons } from "../open-lexicons.js";
import { NETWORK_HELP, NETWORK_OPTIONS, parseNetworkFlags } from "../remote/network-options.js";
import { LEXICONS_HELP, LEXICONS_OPTION, parsePartFlag } from "../shared-options.js";
import { splitOperands } from "../split-operands.js";
import { printError, printWarning, showProgress, waitForDrain } from "../terminal/output.js";
import { ValidationReport, type ValueLocation } from "../terminal/validation-report.js";
import { assertNoTypeSpecInput } from "../usage-errors.js";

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
    const { patterns, paths } = splitOperands(operands);
    const inputs = expandInputs(paths);
    if (!flags.as) assertNotOnlyLexicons(paths, inputs);
    if (flags.part && !flags.as)
      throw new UsageError("--part picks a part of a method, so name that with --as.");
    const settings = parseNetworkFlags(flags);
    const lexicons = await openLexicons({ patterns, folder: flags.lexicons }, flags.as);
    const { index } = lexicons;
    const assertNotBroken = (refs: string[], outcome: string): void => {
      const missingNsids = new Set(refs.map((ref) => parseRef(ref, "").nsid));
      lexicons.assertNoneBroken(
        (nsid) => (nsid === undefined ? missingNsids.size > 0 : missingNsids.has(nsid)),
        outcome,
      );
    };
    if (flags.as !== undefined && !index.resolve(flags.as))
      assertNotBroken([flags.as], "Nothing was checked");
    const inspector = new ItemValidator(
      index,
      flags.as === undefined
        ? undefined
        : resolveDataSchema(index, flags.as, parsePartFlag(flags.part)),
      flags.lenient,
      patterns.length ? (nsid) => lexicons.inventory.isChosen(nsid) : undefined,
    );
    const report = new ValidationReport(flags.json ?? false);

    for (const input of inputs) await validateInput(input, inspector, report, settings);
    const unchecked = [...inspector.validator.unchecked];
    try {
      assertNotBroken(
        [...unchecked, ...report.skippedLexicons.filter(inspector.isIncluded)],
        "Not all was checked",
      );
    } catch (error) {
      report.addError(formatError(error));
    }
    report.finish();
    if (unchecked.length > 0)
      printWarning(
        `What refers to ${formatTruncatedList(unchecked)} was not checked, since that was not found. ${suggestFixForMissingRefs(lexicons.inventory, unchecked)}`,
      );
    const { valid, invalid, skipped } = report.totals;
    if (valid + invalid === 0 && report.errors.length === 0) {
      printError(
        `Nothing was checked: ${skipped ? "no value is of a known lexicon. Check the patterns, --lexicons and --as" : "the input holds no record"}.`,
      );
    }
    return valid > 0 && invalid + report.errors.length === 0 ? EXIT.success : EXIT.error;
  },
});

function expandInputs(operands: string[]): string[] {
  if (operands.length === 0)
    throw new UsageError(
      "Name the files or at:// URIs to check, or - for standard input. To check the lexicons themselves, run tsp-lexicon lint.",
    );
  assertNoTypeSpecInput(operands, "validate checks data");
  return operands.flatMap((input) => {
    if (input.startsWith("at://")) {
      if (hasFormat(input, "at-uri") && input.split("/").length > 3 && !input.includes("#"))
        return input;
      throw new UsageError(
        `${quoteValue(input)} names no record or collection. Write at://<account>/<collection>, with or without /<key>.`,
      );
    }
    return expandDataOperand(input);
  });
}

function isLexiconFile(path: string): boolean {
  if (!path.endsWith(".json") || (tryStat(path)?.size ?? Infinity) >= MAX_LEXICON_BYTES)
    return false;
  const { lexicon, id, defs } = readJsonObject(path);
  return lexicon !== undefined && id !== undefined && defs !== undefined;
}

/** Throws if the inputs are only lexicons, unless they all have a $type and so are also records. */
function assertNotOnlyLexicons(operands: string[], files: string[]): void {
  if (files.length === 0 || !files.every(isLexiconFile)) return;
  if (files.every((path) => readJsonObject(path).$type)) return;
  throw new UsageError(
    `validate checks data, and ${formatTruncatedList(operands, 3)} has only lexicons. To check those, run: tsp-lexicon lint ${operands.length > 3 ? "<the same files>" : operands.map(toShellPath).join(" ")}`,
  );
}

async function validateInput(
  input: string,
  inspector: ItemValidator,
  report: ValidationReport,
  settings: NetworkSettings,
): Promise<void> {
  const isRemote = input.startsWith("at://");
  const localName = input === "-" ? "stdin" : input;
  const file = isRemote ? null : localName;
  const batches = isRemote
    ? (await import("../remote/fetch-records.js")).fetchEntries(input, settings)
    : readDataEntries(input, inspector.splitsLists);
  const unpackedUri = isRemote ? undefined : getUnpackedRecordUri(input);
  let lastProgressAt = Date.now();
  try {
    for await (const batch of batches) {
      for (const entry of batch) {
        const located = unpackedUri
          ? { ...entry, item: createItemFromUri(unpackedUri, entry.value) }
          : entry;
        validateEntry(located, file, inspector, report);
      }
      await waitForDrain();
      if (Date.now() - lastProgressAt < 200) continue;
      lastProgressAt = Date.now();
      const { valid, invalid, skipped } = report.totals;
      showProgress(
        `${file ?? input}: ${(valid + invalid + skipped).toLocaleString("en")} values so far, ${invalid} invalid`,
      );
    }
  } catch (error) {
    report.addError(`${file ?? input}: ${formatError(error)}`);
  }
}

function validateEntry(
  { line, uri, value, item, error, block, partial }: DataEntry,
  file: string | null,
  inspector: ItemValidator,
  report: ValidationReport,
): void {
  const locate =
    (recordUri = uri) =>
    (): ValueLocation => ({ file, line: line ?? null, uri: recordUri ?? null, block });
  if (partial) return report.addPartial(file ?? "", partial);
  if (error)
    return report.add(locate(), {
      lexicon: "(unreadable)",
      issues: [{ path: [], rule: "syntax", message: error, value: undefined }],
    });
  const items = item ? [item] : inspector.extractItems(value);
  if (items.length === 0) report.add(locate(), { lexicon: "(no record)" });
  for (const each of items) report.add(locate(each.uri), inspector.validate(each));
}
