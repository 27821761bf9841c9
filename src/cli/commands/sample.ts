import { UsageError } from "../../common/failure.js";
import { listSome } from "../../common/text.js";
import { Sampler } from "../../data/sampling/sampler.js";
import { dataSchemaOf } from "../../data/subject.js";
import { unquoted } from "../../project/project.js";
import { defineCommand, EXIT } from "../command.js";
import { LEXICONS_HELP, LEXICONS_OPTION, partNamed } from "../data-options.js";
import { openLexicons } from "../json-input.js";
import { drained, sayJson, warn, write } from "../terminal/output.js";

const MAX_COUNT = 10_000_000;

export const command = defineCommand({
  help: `Print valid data for a lexicon: one value as JSON, or several as JSON Lines.

Usage: tsp-lexicon sample <nsid[#def]> [options]

Options:
  --part <part>      For a method: params, input, output or message. Default: its body
  --count <n>        How many. Default: 1
  --seed <n>         Another number gives other data. Default: 1
  --minimal          Only what is required
  --lexicons <dir>   ${LEXICONS_HELP}

Examples:
  tsp-lexicon sample com.example.post
  tsp-lexicon sample com.example.getPosts --part output --count 20 --seed 7`,
  options: {
    part: { type: "string" },
    count: { type: "string" },
    seed: { type: "string" },
    minimal: { type: "boolean" },
    ...LEXICONS_OPTION,
  },

  async run([ref, extra], flags) {
    if (ref === undefined || extra !== undefined)
      throw new UsageError("Name one lexicon or def, as in com.example.post.");
    const wanted = wholeNumber("--count", flags.count, 1, MAX_COUNT);
    const seed = wholeNumber("--seed", flags.seed, 0, Number.MAX_SAFE_INTEGER);
    const lexicons = await openLexicons({ folder: flags.lexicons });
    const { index } = lexicons;
    const lacking = index.lackedBy(unquoted(ref));
    lexicons.refuseBroken(
      (nsid) => (nsid === undefined ? lacking.size > 0 : lacking.has(nsid)),
      "Nothing was sampled",
    );
    const schema = dataSchemaOf(index, unquoted(ref), partNamed(flags.part));
    const sampler = new Sampler(index, schema, { seed, isMinimal: flags.minimal });

    if (wanted === 1) sayJson(sampler.next());
    for (let made = 0; wanted > 1 && made < wanted && !process.stdout.errored; made++) {
      write(process.stdout, `${JSON.stringify(sampler.next())}\n`);
      await drained();
    }
    const missing = [...index.reachedFrom(index.refsIn(schema.nsid, schema.schema))].filter(
      (each) => !index.resolve(each),
    );
    if (missing.length > 0)
      warn(
        `What refers to ${listSome(missing)} is left out, since that was not found. Run tsp-lexicon pull.`,
      );
    return EXIT.fine;
  },
});

function wholeNumber(flag: string, text = "1", least: number, most: number): number {
  const number = /^\d+$/.test(text) ? Number(text) : NaN;
  if (number >= least && number <= most) return number;
  throw new UsageError(
    `${flag} needs a whole number from ${least} to ${most.toLocaleString("en")}.`,
  );
}
