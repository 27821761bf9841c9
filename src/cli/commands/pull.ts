import { describeChange } from "../../checks/evolution/changes.js";
import { compareVersions, isRefused } from "../../checks/evolution/compare.js";
import { UsageError } from "../../common/errors.js";
import { show } from "../../common/json.js";
import { count } from "../../common/text.js";
import { encodedLike } from "../../disk/encoding.js";
import { shownPath } from "../../disk/read.js";
import { applyWritePlan } from "../../disk/write/index.js";
import { describeDifference, firstDifference } from "../../lexicon/difference.js";
import { inReadableOrder } from "../../lexicon/editing/key-order.js";
import { isNsid, parseRef } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { MAX_RECORD_BYTES, Resolver } from "../../network/resolver.js";
import { readValidLexicons } from "../../project/inventory/invalid-lexicons.js";
import { openProject, parsePatterns, unquoted } from "../../project/project.js";
import { buildRequestOf } from "../../workflows/compile/request.js";
import { readHoldings, type Holdings } from "../../workflows/pull/holdings.js";
import { planPull, type PullPlan, type Skipped } from "../../workflows/pull/plan.js";
import { defineCommand, EXIT } from "../command.js";
import { LEXICONS_HELP, LEXICONS_OPTION, OUT_FOR_LEXICONS } from "../options.js";
import { NETWORK_HELP, NETWORK_OPTIONS, settingsFrom } from "../remote/network-options.js";
import { publishedUnder } from "../remote/pull-patterns.js";
import { tellOfCopy } from "../terminal/copies.js";
import { fail, note, progress, say } from "../terminal/output.js";
import { writeChanged } from "../write-files.js";

export const command = defineCommand({
  help: `Fetch other people's lexicons into your folder, with whatever they refer to.

Usage: tsp-lexicon pull [NSIDs or patterns...] [options]

A pattern takes a whole group. With neither, it fetches what your sources and your JSON refer to, and lack.

Options:
  --lexicons <dir>   ${LEXICONS_HELP}
  --update           Fetch those that you have again, and show what changed
  --check            As --update, but write nothing, and exit with 1 if something is missing or old

${NETWORK_HELP}

Examples:
  tsp-lexicon pull
  tsp-lexicon pull com.atproto.repo.strongRef app.bsky.richtext.facet
  tsp-lexicon pull 'community.lexicon.calendar.*'
  tsp-lexicon pull --update`,
  options: {
    ...LEXICONS_OPTION,
    update: { type: "boolean" },
    check: { type: "boolean" },
    ...NETWORK_OPTIONS,
  },
  formerFlags: OUT_FOR_LEXICONS,

  async run(operands, flags) {
    const isPattern = (operand: string): boolean => unquoted(operand).endsWith(".*");
    const patterns = parsePatterns(operands.filter(isPattern));
    const nsids = operands.filter((operand) => !isPattern(operand)).map(parseNsidOperand);
    const resolver = new Resolver({ ...settingsFrom(flags), maxBytes: MAX_RECORD_BYTES });
    const project = openProject({ folder: flags.lexicons });
    const state = await readHoldings(project);
    if (flags.update && !state.inventory.project.claimed && operands.length === 0) {
      throw new UsageError(
        "Nothing says which lexicons are yours, and so not to be fetched. Name those to update, or list your namespaces with tsp-lexicon init.",
      );
    }

    const isUpdate = !!(flags.update || flags.check);
    const matched = await publishedUnder(patterns, state, resolver);
    const requested = new Set([
      ...nsids,
      ...matched.filter((nsid) => isUpdate || !state.inventory.folder.homeOf(nsid)),
    ]);
    const start = operands.length ? [...requested, ...matched] : undefined;
    const plan = await planPull(state, { start, asked: requested, isUpdate }, (nsid) => {
      progress(`Fetching ${nsid}`);
      return resolver.lexicon(nsid);
    });
    if (!flags.check) await writePulled(plan, state);
    const areAllRefsKnown = operands.length > 0 || reportBrokenLexicons(state);
    const hasSucceeded = reportPull(plan, state, flags.check ?? false);
    return hasSucceeded && areAllRefsKnown ? EXIT.fine : EXIT.findings;
  },
});

function parseNsidOperand(operand: string): string {
  const { nsid } = parseRef(unquoted(operand), "");
  if (isNsid(nsid)) return nsid;
  throw new UsageError(
    `${show(operand)} is not an NSID. Name a lexicon in full, or a group with a star, as in 'com.example.*'.`,
  );
}

async function writePulled(
  { pulled }: PullPlan,
  { inventory: { project, defined: sourceNsids } }: Holdings,
): Promise<void> {
  if (pulled.length === 0) return;
  const writes = pulled.map(({ path, content }) => ({ path, content: encodedLike(path, content) }));
  applyWritePlan({ root: project.root, writes }, tellOfCopy);
  const request = buildRequestOf(project);
  if (!request) return;
  const { refreshSources } = await import("../../workflows/pull/sources.js");
  for await (const sources of refreshSources(request, sourceNsids))
    writeChanged({ root: project.root, writes: sources });
}

/** Reports the user's broken lexicons, whose refs cannot be followed. Returns true if there are none. */
function reportBrokenLexicons({ inventory }: Holdings): boolean {
  const broken = readValidLexicons(inventory).damage.filter(
    (lexicon) => lexicon.isFailure && !inventory.defined.has(lexicon.nsid ?? ""),
  );
  for (const { problem: message } of broken)
    fail(`What a broken lexicon of yours refers to is not known. ${message}`);
  return broken.length === 0;
}

/** Prints what was fetched, or would be. Returns whether the command has succeeded. */
function reportPull(
  { pulled, skipped }: PullPlan,
  { documents, inventory: { folder } }: Holdings,
  isCheck: boolean,
): boolean {
  const before = [...documents.values()];
  const updated = new Map([
    ...documents,
    ...pulled.map(({ nsid, document }) => [nsid, document] as const),
  ]);
  const { changes } = compareVersions(before, [...updated.values()]);
  for (const { nsid, isNew, document } of pulled.toSorted((a, b) => (a.nsid < b.nsid ? -1 : 1))) {
    if (isNew) {
      say(nsid, isCheck ? "missing" : "fetched", "green");
      continue;
    }
    const ownChanges = changes.filter(({ lexicon }) => lexicon === nsid);
    const isBreaking = ownChanges.some(isRefused);
    say(
      `${nsid}, ${isBreaking ? "breaking" : "compatible"}`,
      isCheck ? "changed" : "updated",
      isBreaking ? "red" : "cyan",
    );
    const lines = ownChanges.length
      ? ownChanges.map(describeChange)
      : [describeUpstreamChange(documents.get(nsid), document)];
    for (const line of lines) say(line.replace(/^/gm, "  "));
  }
  const isError = (lexicon: Skipped): boolean =>
    lexicon.isFailure || (isCheck && !!lexicon.isMissing);
  for (const each of skipped) {
    const message = `${each.nsid}: ${each.reason}`;
    if (isError(each)) fail(message);
    else note(message);
  }

  const errorCount = skipped.filter(isError).length;
  const summary = isCheck
    ? `${count(pulled.length, "lexicon")} to fetch`
    : `Pulled ${count(pulled.length, "lexicon")} into ${shownPath(folder.path)}`;
  say(
    `${pulled.length ? summary : "Nothing to pull"}${errorCount ? `; ${errorCount} could not be fetched` : ""}.`,
  );
  return errorCount === 0 && !(isCheck && pulled.length > 0);
}

function describeUpstreamChange(
  old: LexiconDocument | undefined,
  updated: LexiconDocument,
): string {
  const difference = firstDifference(old, inReadableOrder(updated, old));
  if (!difference) return "Your copy was malformed.";
  return `First at ${describeDifference(difference, "yours has", "upstream has")}.`;
}
