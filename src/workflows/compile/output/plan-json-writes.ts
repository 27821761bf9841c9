import type { Program } from "@typespec/compiler";
import { isSameJson } from "../../../common/json.js";
import { markUncacheable } from "../../../disk/file-access-log.js";
import type { JsonFile } from "../../../disk/json-files.js";
import { encodeLikeExistingFile } from "../../../disk/preserve-encoding.js";
import type { WritePlan } from "../../../disk/write/write-plan.js";
import {
  planFileUpdate,
  type LexiconFileUpdate,
} from "../../../lexicon/editing/plan-file-update.js";
import { getClaimedId, getLexiconText } from "../../../lexicon/parsing/collect-documents.js";
import type { LexiconDocument } from "../../../lexicon/types.js";
import { CONFIG_NAME } from "../../../library/library-names.js";
import type { Inventory } from "../../../project/inventory/inventory.js";
import { hashSource, readLastBuild, type LastBuild } from "../../../project/last-build-record.js";
import type { BuildDiagnostic } from "../build-diagnostics.js";
import { describeOverwrittenEdit } from "../manual-edits/describe-edits.js";
import { findManualEdits, type ManualEdit } from "../manual-edits/find-edits.js";
import { getUserSources } from "../program/user-sources.js";

export interface LexiconWrite extends LexiconFileUpdate {
  path: string;
  document: LexiconDocument;
  /** The file that it replaces. */
  file?: JsonFile;
  edit?: ManualEdit;
}

/** The changes that a build makes to the JSON folder. Both `compile` and the emitter use this plan. */
export interface OutputPlan {
  writes: LexiconWrite[];
  upToDate: NonNullable<WritePlan["upToDate"]>;
  /** Lexicons that are out of date, but that the command-line patterns exclude. */
  skippedIds: string[];
  diagnostics: BuildDiagnostic[];
}

/** @param deletions The files that the same build deletes, which therefore block no write. */
export function planOutput(
  inventory: Inventory,
  documents: LexiconDocument[],
  deletions: string[] = [],
): OutputPlan {
  const { folder, project } = inventory;
  const output: OutputPlan = { writes: [], upToDate: [], skippedIds: [], diagnostics: [] };
  for (const document of documents) {
    const { id } = document;
    const existingFile = folder.findByNsid(id);
    const path = existingFile?.absolutePath ?? folder.getDefaultPath(id);
    const occupant = existingFile ?? folder.findAtDefaultPath(id);
    const file = occupant && !deletions.includes(occupant.absolutePath) ? occupant : undefined;
    const replacedFile = existingFile ?? (file?.parsed.kind === "candidate" ? undefined : file);
    const update = planFileUpdate(replacedFile?.parsed, document);
    const isOwned = inventory.owns(id);

    const conflict = update && file && findOverwriteConflict(inventory, file, id);
    if (conflict) {
      output.diagnostics.push({
        code: "overwrites-vendored",
        path: file.absolutePath,
        message: conflict,
      });
      continue;
    }
    if (!isOwned) {
      const message = `The sources define ${id}, which is outside the patterns that you own, so this file counts as someone else's and cannot be changed again. Add a pattern for it, or mark it @external.`;
      output.diagnostics.push({ code: "not-owned", path, message });
    }
    if (!update) {
      if (existingFile && inventory.isRebuilt(existingFile))
        output.upToDate.push({ path, content: getLexiconText(existingFile) });
    } else if (file && !inventory.isChosen(id) && !project.cliPatterns?.isPrefix(id)) {
      output.skippedIds.push(id);
    } else {
      // Writing such a file changes the diagnostics of the next build.
      if (!isOwned || (occupant && (!existingFile || existingFile.parsed.kind === "broken")))
        markUncacheable();
      output.writes.push({ path, document, file: replacedFile, ...update });
    }
  }
  return output;
}

/** Returns an error message if the lexicon `id` must not be written to this file. */
function findOverwriteConflict(
  inventory: Inventory,
  file: JsonFile,
  id: string,
): string | undefined {
  const existingId = getClaimedId(file);
  if (!inventory.owns(id)) {
    return `The sources define ${id}, which is outside the patterns that you own, and would overwrite this file. Remove the namespace or mark it @external; if it is yours, add a pattern for it.`;
  }
  if (inventory.isHandwritten(id)) {
    return `The sources define ${id}, which ${CONFIG_NAME} lists as handwritten, and would overwrite this file. Remove the namespace, or take it off that list.`;
  }
  if (file.parsed.kind === "other" && !file.parsed.isEmptyOrPartial) {
    return `This file is not a lexicon, and ${id} would overwrite it. Move it, or delete it.`;
  }
  // A lexicon whose id changed only in case has the same file on some file systems, and a new one on others.
  const isRenamed =
    existingId?.toLowerCase() === id.toLowerCase() && !inventory.isHandwritten(existingId);
  if (
    existingId === undefined ||
    (isRenamed && (!inventory.project.ownedPatterns || inventory.owns(existingId)))
  )
    return undefined;
  return `This file holds ${existingId}, and ${id} would overwrite it. Move it to where its id says.`;
}

/** Marks the writes that would overwrite a manual edit, and returns the build record to save after writing. */
export async function markEditsAndRecordBuild(
  { project }: Inventory,
  { writes, skippedIds, upToDate }: OutputPlan,
  program: Program,
  documents: LexiconDocument[],
): Promise<LastBuild> {
  const outdated = writes.flatMap(({ file, document }) => (file ? { file, document } : []));
  const { edits, earlierBuilds } = await findManualEdits(outdated, project, program);
  upToDate.push(
    ...earlierBuilds.map((file) => ({ path: file.absolutePath, content: getLexiconText(file) })),
  );
  for (const write of writes) write.edit = write.file && edits.get(write.file);

  const lastBuild = readLastBuild(project);
  const built = new Map(documents.map((document) => [document.id, document]));
  for (const id of skippedIds) {
    const earlier = lastBuild?.documents.get(id);
    if (earlier) built.set(id, earlier);
    else built.delete(id);
  }
  // externals.tsp is left out, since both the build and `pull` rewrite it.
  const userSources = [...getUserSources(program)].filter(
    ([path]) => !path.endsWith("/externals.tsp"),
  );
  const sources = new Map(userSources.map(([path, text]) => [path, hashSource(text)]));
  const beforeImport = [...(lastBuild?.beforeImport ?? [])].filter(([id]) =>
    isSameJson(built.get(id), lastBuild?.documents.get(id)),
  );
  return {
    sources: skippedIds.length ? (lastBuild?.sources ?? new Map()) : sources,
    documents: built,
    beforeImport: new Map(beforeImport),
  };
}

export function toFileWrites({ writes }: OutputPlan, folder: string): WritePlan["writes"] {
  return writes.map(({ path, content, file, edit }) => ({
    path,
    within: folder,
    content: file ? encodeLikeExistingFile(path, content) : content,
    loss: file && edit && describeOverwrittenEdit(file, edit),
  }));
}
