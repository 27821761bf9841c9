import { relative } from "node:path";
import { UserError } from "../../common/errors.js";
import { isSameJson, quoteValue, serialize } from "../../common/json.js";
import type { JsonFile } from "../../disk/json-files.js";
import type { LexiconFolder } from "../../disk/lexicon-folder.js";
import { isOutside, toDisplayPath } from "../../disk/paths.js";
import { listFoldersUpToRoot, tryStat } from "../../disk/tracked-fs.js";
import { checkShape } from "../../lexicon/check-meta-schema.js";
import { getLexiconDependencies } from "../../lexicon/dependencies.js";
import { editJson } from "../../lexicon/editing/edit-json-text.js";
import { sortKeysReadably } from "../../lexicon/editing/key-order.js";
import { restoreFileWrapper } from "../../lexicon/editing/plan-file-update.js";
import { isError } from "../../lexicon/findings.js";
import { getCandidate } from "../../lexicon/parsing/collect-documents.js";
import {
  describeShapeIssue,
  parseJson,
  parseLexiconValue,
  SCHEMA_COLLECTION,
  type LexiconCandidate,
  type ParsedLexicon,
} from "../../lexicon/parsing/parse-lexicon.js";
import { isNsid } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { countBytes } from "../../lexicon/value-constraints.js";
import { realPath } from "../../project/file-layout.js";
import type { PullState } from "./pull-state.js";

const PULL_LIMITS = { lexicons: 500, bytes: 20_000_000 };
const BATCH_SIZE = 8;

/** Resolves to a lexicon's record, or to the reason that it is not published. Throws if neither can be determined. */
export type FetchLexicon = (nsid: string) => Promise<{ value: unknown } | string>;

export interface PulledLexicon {
  nsid: string;
  path: string;
  content: string;
  document: LexiconDocument;
  isNew: boolean;
}

export interface SkippedLexicon {
  nsid: string;
  reason: string;
  /** The user asked for the lexicon, or the project needs it, and it is still missing. */
  isError: boolean;
  /** The lexicon is missing, but `lex install` should fetch it, so only --check fails. */
  isMissing?: boolean;
}

export interface PullPlan {
  pulled: PulledLexicon[];
  skipped: SkippedLexicon[];
}

export interface PullOptions {
  /** The NSIDs from which to follow refs. Undefined means everything that the project has or needs. */
  start?: string[];
  /** The NSIDs that the user asked for. These are reported if they are not fetched. */
  asked: Set<string>;
  isUpdate: boolean;
}

/** Fetches lexicons and whatever they refer to, without writing anything. */
export async function planPull(
  state: PullState,
  { start, asked, isUpdate }: PullOptions,
  fetchLexicon: FetchLexicon,
): Promise<PullPlan> {
  const { documents, sourceDependencies } = state;
  const plan: PullPlan = { pulled: [], skipped: [] };
  const seen = new Set<string>();
  const fetchWithinLimits = withLimits(fetchLexicon);

  const queue = start
    ? [...start]
    : [
        ...sourceDependencies,
        ...documents.keys(),
        ...[...state.inventory.pins.nsids].filter(isNsid),
      ];
  while (queue.length > 0) {
    const batch = [...new Set(queue.splice(0, BATCH_SIZE))].filter((nsid) => !seen.has(nsid));
    for (const nsid of batch) seen.add(nsid);
    const outcomes = await Promise.all(
      batch.map((nsid) => pullOne(state, nsid, asked.has(nsid), isUpdate, fetchWithinLimits)),
    );
    for (const [index, outcome] of outcomes.entries()) {
      const document =
        outcome && "document" in outcome ? outcome.document : documents.get(batch[index] ?? "");
      if (outcome) addOutcome(plan, outcome);
      if (document)
        queue.push(...getLexiconDependencies(document).filter((nsid) => !seen.has(nsid)));
    }
  }
  return plan;
}

/** Wraps a fetcher so that it throws once the pull exceeds `PULL_LIMITS`. */
function withLimits(fetchLexicon: FetchLexicon): FetchLexicon {
  let count = 0;
  let bytes = 0;
  return async (nsid) => {
    if (++count > PULL_LIMITS.lexicons) throw createLimitError(`${PULL_LIMITS.lexicons} lexicons`);
    const record = await fetchLexicon(nsid).catch((error: unknown) => {
      throw error instanceof UserError ? new FetchError(error.message) : error;
    });
    bytes += typeof record === "string" ? 0 : countBytes(stringifyRecord(record.value));
    if (bytes > PULL_LIMITS.bytes) throw createLimitError(`${PULL_LIMITS.bytes / 1e6} MB`);
    return record;
  };
}

/** One lexicon could not be fetched. The pull continues with the others. */
class FetchError extends Error {}

function createLimitError(limit: string): UserError {
  return new UserError(
    `Nothing was written: this would fetch more than the limit of ${limit}. Name the lexicons that you need, a few at a time.`,
  );
}

/** A record that is nested too deeply to stringify counts as empty, since `checkRecord` rejects it next. */
function stringifyRecord(value: unknown): string {
  return parseLexiconValue(value).kind === "candidate" ? JSON.stringify(value) : "";
}

function addOutcome({ pulled, skipped }: PullPlan, outcome: PulledLexicon | SkippedLexicon): void {
  const caseVariant = pulled.find(({ nsid }) => nsid.toLowerCase() === outcome.nsid.toLowerCase());
  if (!("document" in outcome)) skipped.push(outcome);
  else if (caseVariant)
    skipped.push({
      nsid: outcome.nsid,
      reason: `It differs from ${caseVariant.nsid} only in case.`,
      isError: true,
    });
  else pulled.push(outcome);
}

/** Returns undefined if there is nothing to write or report. */
async function pullOne(
  { inventory }: PullState,
  nsid: string,
  isAsked: boolean,
  isUpdate: boolean,
  fetchLexicon: FetchLexicon,
): Promise<PulledLexicon | SkippedLexicon | undefined> {
  const { folder, sourceNsids, pins, project } = inventory;
  // Without patterns, any file may be one that the user wrote.
  const hasPatterns = project.ownedPatterns !== undefined;
  const existingFile = folder.findByNsid(nsid);
  const skip = (reason: string, isError: boolean): SkippedLexicon => ({
    nsid,
    reason,
    isError,
  });
  if (pins.nsids.has(nsid) && !existingFile && !sourceNsids.has(nsid))
    return {
      ...skip(
        "lexicons.json pins it, and it is missing or cannot be read. Run lex install.",
        false,
      ),
      isMissing: true,
    };
  if (inventory.owns(nsid) || sourceNsids.has(nsid))
    return isAsked ? skip("It is yours, so it is never fetched.", true) : undefined;
  if (existingFile && !(isUpdate && (hasPatterns || isAsked))) {
    if (existingFile.parsed.kind === "broken")
      return skip(
        `${existingFile.path} cannot be read. To fetch it again, pass --update.`,
        isAsked,
      );
    return isAsked
      ? skip("It is here already. To fetch it again, pass --update.", false)
      : undefined;
  }
  if (pins.nsids.has(nsid))
    return skip("lexicons.json pins it, so it is left to lex install.", false);
  const path = existingFile?.absolutePath ?? folder.getDefaultPath(nsid);
  const obstacle = findWriteObstacle(
    folder,
    path,
    existingFile ? undefined : folder.findAtDefaultPath(nsid),
  );
  if (obstacle) return skip(obstacle, !existingFile);

  try {
    const record = await fetchLexicon(nsid);
    if (typeof record === "string")
      return skip(
        `It is not published: ${record}.${existingFile ? "" : " Copy its JSON here by hand."}`,
        !existingFile,
      );
    const candidate = checkRecord(nsid, record.value);
    if (typeof candidate === "string")
      return skip(`Its record is not that lexicon. ${candidate}`, true);
    if (existingFile && isSameJson(getCandidate(existingFile), candidate)) return undefined;
    const document = candidate as unknown as LexiconDocument;
    return {
      nsid,
      path,
      document,
      isNew: !existingFile,
      content: printLexiconFile(candidate, existingFile?.parsed),
    };
  } catch (error) {
    if (error instanceof FetchError) return skip(error.message, true);
    throw error;
  }
}

function findWriteObstacle(
  folder: LexiconFolder,
  path: string,
  occupant: JsonFile | undefined,
): string | undefined {
  if (occupant) return `${occupant.path} is in its place. Move that file.`;
  const existing = listFoldersUpToRoot(path).find(tryStat) ?? path;
  const leavesFolder =
    tryStat(folder.path) && isOutside(relative(realPath(folder.path), realPath(existing)));
  return leavesFolder
    ? `${toDisplayPath(existing)} leads out of the folder by a link, so nothing is written there.`
    : undefined;
}

/** The lexicon in a record, or why it is not the one asked for. */
function checkRecord(nsid: string, value: unknown): LexiconCandidate | string {
  const parsed = parseLexiconValue(value);
  if (parsed.kind !== "candidate")
    return parsed.kind === "broken" ? parsed.error : "It is no lexicon at all.";
  if (parsed.candidate.id !== nsid) return `Its id is ${quoteValue(parsed.candidate.id)}.`;
  const issue = checkShape(parsed.candidate).find(isError);
  return issue ? describeShapeIssue(issue) : parsed.candidate;
}

/** A new file keeps the record's `$type`, so that `lex install` finds the CID that the PDS has. */
function printLexiconFile(
  candidate: LexiconCandidate,
  existing: ParsedLexicon | undefined,
): string {
  if (existing?.kind !== "candidate" || existing.text === undefined) {
    return serialize(
      sortKeysReadably({ $type: SCHEMA_COLLECTION, ...candidate }, undefined) as object,
    );
  }
  return editJson(
    existing.text,
    restoreFileWrapper(
      parseJson(existing.text),
      sortKeysReadably(candidate, existing.candidate) as LexiconCandidate,
    ),
  );
}
