import { describeChange } from "../../checks/evolution/changes.js";
import { compareVersions, isUnacceptedBreak } from "../../checks/evolution/compare-versions.js";
import { UsageError } from "../../common/errors.js";
import { quoteValue } from "../../common/json.js";
import { pluralize } from "../../common/text.js";
import { toDisplayPath } from "../../disk/paths.js";
import { encodeLikeExistingFile } from "../../disk/preserve-encoding.js";
import { applyWritePlan } from "../../disk/write/index.js";
import { sortKeysReadably } from "../../lexicon/editing/key-order.js";
import { describeDifference, findFirstDifference } from "../../lexicon/json-diff.js";
import { isNsid, parseRef } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { LexiconResolver, MAX_RECORD_BYTES } from "../../network/lexicon-resolver.js";
import { readValidLexicons } from "../../project/inventory/invalid-lexicons.js";
import { openProject, parsePatterns } from "../../project/project.js";
import { toBuildRequest } from "../../workflows/compile/build-request.js";
import { planPull, type PullPlan, type SkippedLexicon } from "../../workflows/pull/plan-pull.js";
import { readPullState, type PullState } from "../../workflows/pull/pull-state.js";
import { defineCommand, EXIT } from "../command.js";
import { expandPullPatterns } from "../remote/expand-pull-patterns.js";
import { NETWORK_HELP, NETWORK_OPTIONS, parseNetworkFlags } from "../remote/network-options.js";
import { LEGACY_OUT_FLAG, LEXICONS_HELP, LEXICONS_OPTION } from "../shared-options.js";
import { printBackupNote } from "../terminal/backup-note.js";
import { print, printError, printNote, showProgress } from "../terminal/output.js";
import { writeChangedFiles } from "../write-changed-files.js";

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
  legacyFlags: LEGACY_OUT_FLAG,

  async run(operands, flags) {
    const isPattern = (operand: string): boolean => operand.endsWith(".*");
    const patterns = parsePatterns(operands.filter(isPattern));
    const nsids = operands.filter((operand) => !isPattern(operand)).map(parseNsidOperand);
    const resolver = new LexiconResolver({
      ...parseNetworkFlags(flags),
      maxBytes: MAX_RECORD_BYTES,
    });
    const project = openProject({ folder: flags.lexicons });
    const state = await readPullState(project);
    if (flags.update && !state.inventory.project.ownedPatterns && operands.length === 0) {
      throw new UsageError(
        "Nothing says which lexicons are yours, and so not to be fetched. Name those to update, or list your namespaces with tsp-lexicon init.",
      );
    }

    const isUpdate = !!(flags.update || flags.check);
    const matched = await expandPullPatterns(patterns, state, resolver);
    const requested = new Set([
      ...nsids,
      ...matched.filter((nsid) => isUpdate || !state.inventory.folder.findByNsid(nsid)),
    ]);
    const start = operands.length ? [...requested, ...matched] : undefined;
    const plan = await planPull(state, { start, asked: requested, isUpdate }, (nsid) => {
      showProgress(`Fetching ${nsid}`);
      return resolver.fetchLexicon(nsid);
    });
    if (!flags.check) await writePulled(plan, state);
    const areAllRefsKnown = operands.length > 0 || reportBrokenLexicons(state);
    const hasSucceeded = reportPull(plan, state, flags.check ?? false);
    return hasSucceeded && areAllRefsKnown ? EXIT.success : EXIT.error;
  },
});

function parseNsidOperand(operand: string): string {
  const { nsid } = parseRef(operand, "");
  if (isNsid(nsid)) return nsid;
  throw new UsageError(
    `${quoteValue(operand)} is not an NSID. Name a lexicon in full, or a group with a star, as in 'com.example.*'.`,
  );
}

async function writePulled(
  { pulled }: PullPlan,
  { inventory: { project, sourceNsids } }: PullState,
): Promise<void> {
  if (pulled.length === 0) return;
  const writes = pulled.map(({ path, content }) => ({
    path,
    content: encodeLikeExistingFile(path, content),
  }));
  applyWritePlan({ root: project.root, writes }, printBackupNote);
  const request = toBuildRequest(project);
  if (!request) return;
  const { planSourceUpdates: refreshSources } =
    await import("../../workflows/pull/scan-and-update-sources.js");
  for await (const sources of refreshSources(request, sourceNsids))
    writeChangedFiles({ root: project.root, writes: sources });
}

/** Reports the user's broken lexicons, whose refs cannot be followed. Returns true if there are none. */
function reportBrokenLexicons({ inventory }: PullState): boolean {
  const broken = readValidLexicons(inventory).invalid.filter(
    (lexicon) => lexicon.isError && !inventory.sourceNsids.has(lexicon.nsid ?? ""),
  );
  for (const { message } of broken)
    printError(`What a broken lexicon of yours refers to is not known. ${message}`);
  return broken.length === 0;
}

/** Prints what was fetched, or would be. Returns whether the command has succeeded. */
function reportPull(
  { pulled, skipped }: PullPlan,
  { documents, inventory: { folder } }: PullState,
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
      print(nsid, isCheck ? "missing" : "fetched", "green");
      continue;
    }
    const ownChanges = changes.filter(({ lexicon }) => lexicon === nsid);
    const isBreaking = ownChanges.some(isUnacceptedBreak);
    print(
      `${nsid}, ${isBreaking ? "breaking" : "compatible"}`,
      isCheck ? "changed" : "updated",
      isBreaking ? "red" : "cyan",
    );
    const lines = ownChanges.length
      ? ownChanges.map(describeChange)
      : [describeUpstreamChange(documents.get(nsid), document)];
    for (const line of lines) print(line.replace(/^/gm, "  "));
  }
  const isError = (lexicon: SkippedLexicon): boolean =>
    lexicon.isError || (isCheck && !!lexicon.isMissing);
  for (const each of skipped) {
    const message = `${each.nsid}: ${each.reason}`;
    if (isError(each)) printError(message);
    else printNote(message);
  }

  const errorCount = skipped.filter(isError).length;
  const summary = isCheck
    ? `${pluralize(pulled.length, "lexicon")} to fetch`
    : `Pulled ${pluralize(pulled.length, "lexicon")} into ${toDisplayPath(folder.path)}`;
  print(
    `${pulled.length ? summary : "Nothing to pull"}${errorCount ? `; ${errorCount} could not be fetched` : ""}.`,
  );
  return errorCount === 0 && !(isCheck && pulled.length > 0);
}

function describeUpstreamChange(
  old: LexiconDocument | undefined,
  updated: LexiconDocument,
): string {
  const difference = findFirstDifference(old, sortKeysReadably(updated, old));
  if (!difference) return "Your copy was malformed.";
  return `First at ${describeDifference(difference, "yours has", "upstream has")}.`;
}
