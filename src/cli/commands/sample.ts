import { UsageError, UserError } from "../../common/errors.js";
import { formatTruncatedList } from "../../common/text.js";
import { resolveDataSchema } from "../../data/find-data-schema.js";
import { DataSet, type DataSetOptions } from "../../data/sampling/linked-data-set.js";
import { Sampler } from "../../data/sampling/sampler.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { suggestFixForMissingRefs } from "../../project/inventory/missing-refs.js";
import type { ProjectLexicons } from "../../project/inventory/project-lexicons.js";
import { defineCommand, EXIT } from "../command.js";
import { openLexicons } from "../open-lexicons.js";
import {
  LEXICONS_HELP,
  LEXICONS_OPTION,
  parseIntegerFlag,
  parsePartFlag,
} from "../shared-options.js";
import { printJson, printWarning, waitForDrain, write } from "../terminal/output.js";

const MAX_COUNT = 10_000_000;
const LINKED_COUNT = 5;

export const command = defineCommand({
  help: `Print valid data for a lexicon: one value as JSON, or several as JSON Lines.

Usage: tsp-lexicon sample <nsid[#def]> [options]
       tsp-lexicon sample --linked [patterns...] [options]

Options:
  --linked           A data set of your record types, whose links lead to one another
  --part <part>      For a method: params, input, output or message. Default: its body
  --count <n>        How many. Default: 1, or with --linked ${LINKED_COUNT} of each type
  --seed <n>         Another number gives other data. Default: 1
  --minimal          Only what is required
  --lexicons <dir>   ${LEXICONS_HELP}

Examples:
  tsp-lexicon sample com.example.post
  tsp-lexicon sample com.example.getPosts --part output --count 20 --seed 7
  tsp-lexicon sample --linked --count 50 > records.jsonl`,
  options: {
    linked: { type: "boolean" },
    part: { type: "string" },
    count: { type: "string" },
    seed: { type: "string" },
    minimal: { type: "boolean" },
    ...LEXICONS_OPTION,
  },

  async run(operands, flags) {
    const count = parseIntegerFlag(
      "--count",
      flags.count ?? String(flags.linked ? LINKED_COUNT : 1),
      1,
      MAX_COUNT,
    );
    const seed = parseIntegerFlag("--seed", flags.seed, 0, Number.MAX_SAFE_INTEGER);
    const options: DataSetOptions = { count, seed, isMinimal: flags.minimal };
    if (flags.linked) {
      if (flags.part) throw new UsageError("A data set has only records. Leave out --part.");
      await printDataSet(
        await openLexicons({ patterns: operands, folder: flags.lexicons }),
        options,
      );
      return EXIT.success;
    }
    const [ref, extra] = operands;
    if (ref === undefined || extra !== undefined || ref.endsWith("*"))
      throw new UsageError(
        "Name one lexicon or def, as in com.example.post. For records of several, add --linked.",
      );
    const lexicons = await openLexicons({ folder: flags.lexicons }, ref);
    const index = getCheckedIndex(lexicons, [ref]);
    const schema = resolveDataSchema(index, ref, parsePartFlag(flags.part));
    const sampler = new Sampler(index, schema, options);
    if (count === 1) {
      printJson(sampler.next());
    } else {
      for (let i = 0; i < count && !process.stdout.errored; i++)
        await printJsonLine(sampler.next());
    }
    warnAboutMissingRefs(lexicons, index, index.collectRefs(schema.nsid, schema.schema));
    return EXIT.success;
  },
});

async function printDataSet(lexicons: ProjectLexicons, options: DataSetOptions): Promise<void> {
  const refs = lexicons.chosen
    .filter(({ defs }) => defs.main?.type === "record")
    .map(({ id }) => id);
  const index = getCheckedIndex(lexicons, refs, (nsid) => lexicons.inventory.isChosen(nsid));
  if (refs.length === 0)
    throw new UserError(
      `${lexicons.chosen.length ? "None of these lexicons is a record" : "No lexicon matches"}. Name records, or a pattern such as com.example.*.`,
    );
  const set = new DataSet(
    index,
    refs.flatMap((ref) => index.resolve(ref) ?? []),
    options,
  );
  if (set.isEmpty) throw new UserError([...set.warnings].join("\n"));
  for await (const record of set.records()) {
    if (process.stdout.errored) break;
    await printJsonLine(record);
  }
  for (const shortfall of set.warnings) printWarning(shortfall);
  warnAboutMissingRefs(lexicons, index, refs);
}

/**
 * Returns the index, or throws if a lexicon that the samples need is broken.
 * @param isSampled Whether a broken lexicon would itself have been sampled.
 */
function getCheckedIndex(
  lexicons: ProjectLexicons,
  refs: string[],
  isSampled?: (nsid: string) => boolean,
): LexiconIndex {
  const missingNsids = new Set(refs.flatMap((ref) => [...lexicons.index.findMissingLexicons(ref)]));
  lexicons.assertNoneBroken(
    (nsid) =>
      nsid === undefined
        ? missingNsids.size > 0 || isSampled !== undefined
        : missingNsids.has(nsid) || (isSampled?.(nsid) ?? false),
    "Nothing was sampled",
  );
  return lexicons.index;
}

async function printJsonLine(value: unknown): Promise<void> {
  write(process.stdout, `${JSON.stringify(value)}\n`);
  await waitForDrain();
}

function warnAboutMissingRefs(
  { inventory }: ProjectLexicons,
  index: LexiconIndex,
  refs: string[],
): void {
  const missing = [...index.findReachableRefs(refs)].filter((each) => !index.resolve(each));
  if (missing.length > 0)
    printWarning(
      `What refers to ${formatTruncatedList(missing)} is left out, since that was not found. ${suggestFixForMissingRefs(inventory, missing)}`,
    );
}
