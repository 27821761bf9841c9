import { relative } from "node:path";
import { UserError } from "../../common/errors.js";
import { isSameJson, serialize, show } from "../../common/json.js";
import { foldersUp, statOf } from "../../disk/files.js";
import type { LexiconFolder } from "../../disk/lexicon-folder.js";
import { isOutside, shownPath, type JsonFile } from "../../disk/read.js";
import { editJson } from "../../lexicon/editing/edit-json.js";
import { inReadableOrder } from "../../lexicon/editing/key-order.js";
import { rewrap } from "../../lexicon/editing/update.js";
import { isError } from "../../lexicon/findings.js";
import { dependenciesOf } from "../../lexicon/mentions.js";
import { candidateOf } from "../../lexicon/reading/collect.js";
import {
  describeShapeIssue,
  fromValue,
  parseJson,
  SCHEMA_COLLECTION,
  type Candidate,
  type Parsed,
} from "../../lexicon/reading/read.js";
import { isNsid } from "../../lexicon/refs.js";
import { checkShape } from "../../lexicon/shape.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { countBytes } from "../../lexicon/values.js";
import { realPath } from "../../project/layout.js";
import type { Holdings } from "./holdings.js";

const PULL_LIMITS = { lexicons: 500, bytes: 20_000_000 };
const AT_ONCE = 8;

/** A lexicon's record, or why it is not published. It throws if that cannot be known. */
export type FetchLexicon = (nsid: string) => Promise<{ value: unknown } | string>;

export interface Pulled {
  nsid: string;
  path: string;
  content: string;
  document: LexiconDocument;
  isNew: boolean;
}

export interface Skipped {
  nsid: string;
  reason: string;
  /** The user asked for it, or the project needs it, and it is still not there. */
  isFailure: boolean;
  /** It is for another tool to fetch, so only a check fails on it. */
  isMissing?: boolean;
}

export interface PullPlan {
  pulled: Pulled[];
  skipped: Skipped[];
}

export interface PullRequest {
  /** Where to start following refs. Undefined for all that the project has and lacks. */
  start?: string[];
  /** Those that the user must be told of, if they are not fetched. */
  asked: Set<string>;
  isUpdate: boolean;
}

/** Fetches lexicons and whatever they refer to. Planning writes none of it. */
export async function planPull(
  holdings: Holdings,
  { start, asked, isUpdate }: PullRequest,
  fetchLexicon: FetchLexicon,
): Promise<PullPlan> {
  const { documents, wantedBySources } = holdings;
  const plan: PullPlan = { pulled: [], skipped: [] };
  const seen = new Set<string>();
  let [fetched, bytes] = [0, 0];
  const fetchWithinLimits: FetchLexicon = async (nsid) => {
    if (++fetched > PULL_LIMITS.lexicons) throw pastLimit(`${PULL_LIMITS.lexicons} lexicons`);
    const record = await fetchLexicon(nsid).catch((error: unknown) => {
      throw error instanceof UserError ? new Unfetched(error.message) : error;
    });
    bytes += typeof record === "string" ? 0 : countBytes(stringifyRecord(record.value));
    if (bytes > PULL_LIMITS.bytes) throw pastLimit(`${PULL_LIMITS.bytes / 1e6} MB`);
    return record;
  };

  const queue = start
    ? [...start]
    : [
        ...wantedBySources,
        ...documents.keys(),
        ...[...holdings.inventory.pins.nsids].filter(isNsid),
      ];
  while (queue.length > 0) {
    const batch = [...new Set(queue.splice(0, AT_ONCE))].filter((nsid) => !seen.has(nsid));
    for (const nsid of batch) seen.add(nsid);
    const outcomes = await Promise.all(
      batch.map((nsid) => pullOne(holdings, nsid, asked.has(nsid), isUpdate, fetchWithinLimits)),
    );
    for (const [index, outcome] of outcomes.entries()) {
      const document =
        outcome && "document" in outcome ? outcome.document : documents.get(batch[index] ?? "");
      if (outcome) record(plan, outcome);
      if (document) queue.push(...dependenciesOf(document).filter((nsid) => !seen.has(nsid)));
    }
  }
  return plan;
}

/** One lexicon could not be fetched, which is no reason to give up on the others. */
class Unfetched extends Error {}

function pastLimit(limit: string): UserError {
  return new UserError(
    `Nothing was written: this would fetch more than the limit of ${limit}. Name the lexicons that you need, a few at a time.`,
  );
}

/** One that is too deep to print is refused as soon as it is read. */
function stringifyRecord(value: unknown): string {
  return fromValue(value).kind === "candidate" ? JSON.stringify(value) : "";
}

function record({ pulled, skipped }: PullPlan, outcome: Pulled | Skipped): void {
  const twin = pulled.find(({ nsid }) => nsid.toLowerCase() === outcome.nsid.toLowerCase());
  if (!("document" in outcome)) skipped.push(outcome);
  else if (twin)
    skipped.push({
      nsid: outcome.nsid,
      reason: `It differs from ${twin.nsid} only in case.`,
      isFailure: true,
    });
  else pulled.push(outcome);
}

/** Undefined if there is nothing to do or to say. */
async function pullOne(
  { inventory }: Holdings,
  nsid: string,
  isAsked: boolean,
  isUpdate: boolean,
  fetchLexicon: FetchLexicon,
): Promise<Pulled | Skipped | undefined> {
  const { folder, defined, pins, project } = inventory;
  // Without patterns, any file may be one that the user wrote.
  const hasPatterns = project.claimed !== undefined;
  const home = folder.homeOf(nsid);
  const skip = (reason: string, isFailure: boolean): Skipped => ({ nsid, reason, isFailure });
  if (pins.nsids.has(nsid) && !home && !defined.has(nsid))
    return {
      ...skip(
        "lexicons.json pins it, and it is missing or cannot be read. Run lex install.",
        false,
      ),
      isMissing: true,
    };
  if (inventory.owns(nsid) || defined.has(nsid))
    return isAsked ? skip("It is yours, so it is never fetched.", true) : undefined;
  if (home && !(isUpdate && (hasPatterns || isAsked))) {
    if (home.parsed.kind === "broken")
      return skip(`${home.path} cannot be read. To fetch it again, pass --update.`, isAsked);
    return isAsked
      ? skip("It is here already. To fetch it again, pass --update.", false)
      : undefined;
  }
  if (pins.nsids.has(nsid))
    return skip("lexicons.json pins it, so it is left to lex install.", false);
  const path = home?.absolutePath ?? folder.pathFor(nsid);
  const obstacle = whyNotWritable(folder, path, home ? undefined : folder.occupantFor(nsid));
  if (obstacle) return skip(obstacle, !home);

  try {
    const found = await fetchLexicon(nsid);
    if (typeof found === "string")
      return skip(
        `It is not published: ${found}.${home ? "" : " Copy its JSON here by hand."}`,
        !home,
      );
    const candidate = checkRecord(nsid, found.value);
    if (typeof candidate === "string")
      return skip(`Its record is not that lexicon. ${candidate}`, true);
    if (home && isSameJson(candidateOf(home), candidate)) return undefined;
    const document = candidate as unknown as LexiconDocument;
    return { nsid, path, document, isNew: !home, content: contentFor(candidate, home?.parsed) };
  } catch (error) {
    if (error instanceof Unfetched) return skip(error.message, true);
    throw error;
  }
}

function whyNotWritable(
  folder: LexiconFolder,
  path: string,
  occupant: JsonFile | undefined,
): string | undefined {
  if (occupant) return `${occupant.path} is in its place. Move that file.`;
  const existing = foldersUp(path).find(statOf) ?? path;
  const isLinkedOut =
    statOf(folder.path) && isOutside(relative(realPath(folder.path), realPath(existing)));
  return isLinkedOut
    ? `${shownPath(existing)} leads out of the folder by a link, so nothing is written there.`
    : undefined;
}

/** The lexicon in a record, or why it is not the one asked for. */
function checkRecord(nsid: string, value: unknown): Candidate | string {
  const parsed = fromValue(value);
  if (parsed.kind !== "candidate")
    return parsed.kind === "broken" ? parsed.problem : "It is no lexicon at all.";
  if (parsed.candidate.id !== nsid) return `Its id is ${show(parsed.candidate.id)}.`;
  const fault = checkShape(parsed.candidate).find(isError);
  return fault ? describeShapeIssue(fault) : parsed.candidate;
}

/** A new file keeps the record's `$type`, so that `lex install` finds the CID that the PDS has. */
function contentFor(candidate: Candidate, earlier: Parsed | undefined): string {
  if (earlier?.kind !== "candidate" || earlier.text === undefined) {
    return serialize(
      inReadableOrder({ $type: SCHEMA_COLLECTION, ...candidate }, undefined) as object,
    );
  }
  return editJson(
    earlier.text,
    rewrap(parseJson(earlier.text), inReadableOrder(candidate, earlier.candidate) as Candidate),
  );
}
