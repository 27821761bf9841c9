import { resolve } from "node:path";
import { readJsonAtRef } from "../disk/git.js";
import { readJsonFolder, shownPath, statOf } from "../disk/read.js";
import { Failure, UsageError } from "../failure.js";
import type { ParsedFile } from "../lexicon/collect.js";
import type { Patterns } from "../lexicon/patterns.js";
import { groupOf } from "../lexicon/refs.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { Settings } from "../network/settings.js";
import { note } from "./terminal/output.js";

/** The files of a folder, or those that `folder` held at a git ref. */
export function readBaseline(against: string, folder: string): ParsedFile[] {
  const isFolder = statOf(against)?.isDirectory();
  const files = isFolder ? readJsonFolder(resolve(against)) : readJsonAtRef(folder, against);
  if (!files) {
    throw new UsageError(
      `${against} is neither a folder nor a git ref that can be read from ${shownPath(folder)}. In CI, fetch the ref first.`,
    );
  }
  if (files.some(({ parsed }) => parsed.kind !== "other")) return files;
  const place = isFolder ? `The folder ${against}` : `At ${against}, ${shownPath(folder)}`;
  throw new Failure(`${place} has no lexicons, so nothing was compared. Check the baseline.`);
}

/** The groups to ask DNS about: those of the lexicons, and the top of each pattern. */
export function groupsOf(documents: LexiconDocument[], patterns: Patterns | undefined): string[] {
  const tops = patterns?.written.filter((each) => each.endsWith(".*")).map(groupOf) ?? [];
  return [...documents.map(({ id }) => groupOf(id)), ...tops];
}

/** What is published. With no patterns, only of the lexicons at hand, since a group may be another's. */
export async function fetchBaseline(
  local: LexiconDocument[],
  patterns: Patterns | undefined,
  settings: Settings,
): Promise<LexiconDocument[]> {
  const { listPublished } = await import("../network/authorities.js");
  const ids = new Set(local.map(({ id }) => id));
  const isWanted = (nsid: string): boolean => patterns?.owns(nsid) ?? ids.has(nsid);
  const owned = local.filter(({ id }) => isWanted(id));
  const { authorities, published } = await listPublished(
    groupsOf(owned, patterns),
    isWanted,
    settings,
  );

  const problems = [
    ...authorities.flatMap(({ error }) => error ?? []),
    ...[...published].flatMap(([nsid, { problem }]) =>
      problem && ids.has(nsid) ? `The published ${nsid} is malformed. ${problem}` : [],
    ),
  ];
  if (problems.length > 0) {
    throw new Failure(
      `The baseline cannot be read, so nothing was compared.\n${[...new Set(problems)].join("\n")}`,
    );
  }
  const unpublished = owned.filter(({ id }) => !published.has(id)).length;
  if (unpublished > 0)
    note(`${unpublished} of ${owned.length} are not published, and cannot break.`);
  const documents = [...published.values()].flatMap(({ document }) => document ?? []);
  return [...local.filter(({ id }) => !isWanted(id)), ...documents];
}
