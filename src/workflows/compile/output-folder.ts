import type { Program } from "@typespec/compiler";
import { isSameJson } from "../../common/json.js";
import { encodedLike } from "../../disk/encoding.js";
import { markUncacheable } from "../../disk/journal.js";
import type { JsonFile } from "../../disk/read.js";
import type { WritePlan } from "../../disk/write/plan.js";
import { updateFor, type Update } from "../../lexicon/editing/update.js";
import { claimedIdOf, textOf } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { CONFIG_NAME } from "../../library/names.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { digestOfSource, readLastBuild, type LastBuild } from "../../project/last-build.js";
import type { BuildDiagnostic } from "./build-diagnostics.js";
import { lossOf } from "./manual-edits/describe-edits.js";
import { findEdits, type Edit } from "./manual-edits/find-edits.js";
import { ownSourcesOf } from "./own-sources.js";

export interface LexiconWrite extends Update {
  path: string;
  document: LexiconDocument;
  /** The file that it replaces. */
  file?: JsonFile;
  edit?: Edit;
}

/** What a build does to the folder of JSON. Both `compile` and the emitter plan it here. */
export interface Output {
  writes: LexiconWrite[];
  upToDate: NonNullable<WritePlan["upToDate"]>;
  /** Those that are out of date, but that the command line leaves out. */
  passedOver: string[];
  notices: BuildDiagnostic[];
}

/** @param deletions The files that will be out of the way. */
export function planOutput(
  inventory: Inventory,
  documents: LexiconDocument[],
  deletions: string[] = [],
): Output {
  const { folder, project } = inventory;
  const output: Output = { writes: [], upToDate: [], passedOver: [], notices: [] };
  for (const document of documents) {
    const { id } = document;
    const home = folder.homeOf(id);
    const path = home?.absolutePath ?? folder.pathFor(id);
    const occupant = home ?? folder.occupantFor(id);
    const file = occupant && !deletions.includes(occupant.absolutePath) ? occupant : undefined;
    const held = home ?? (file?.parsed.kind === "candidate" ? undefined : file);
    const update = updateFor(held?.parsed, document);
    const isOwned = inventory.owns(id);

    const objection = update && file && whyKept(inventory, file, id);
    if (objection) {
      output.notices.push({
        code: "overwrites-vendored",
        path: file.absolutePath,
        message: objection,
      });
      continue;
    }
    if (!isOwned) {
      const message = `The sources define ${id}, which is outside the patterns that you own, so this file counts as someone else's and cannot be changed again. Add a pattern for it, or mark it @external.`;
      output.notices.push({ code: "not-owned", path, message });
    }
    if (!update) {
      if (home && inventory.isRebuilt(home)) output.upToDate.push({ path, content: textOf(home) });
    } else if (file && !inventory.isChosen(id) && !project.given?.isPrefix(id)) {
      output.passedOver.push(id);
    } else {
      // Writing such a file changes what the next build has to say of the folder.
      if (!isOwned || (occupant && (!home || home.parsed.kind === "broken"))) markUncacheable();
      output.writes.push({ path, document, file: held, ...update });
    }
  }
  return output;
}

/** Why the lexicon `id` may not be written to this file. */
function whyKept(inventory: Inventory, file: JsonFile, id: string): string | undefined {
  const held = claimedIdOf(file);
  if (!inventory.owns(id)) {
    return `The sources define ${id}, which is outside the patterns that you own, and would overwrite this file. Remove the namespace or mark it @external; if it is yours, add a pattern for it.`;
  }
  if (inventory.isHandwritten(id)) {
    return `The sources define ${id}, which ${CONFIG_NAME} lists as handwritten, and would overwrite this file. Remove the namespace, or take it off that list.`;
  }
  if (file.parsed.kind === "other" && !file.parsed.isHollow) {
    return `This file is not a lexicon, and ${id} would overwrite it. Move it, or delete it.`;
  }
  // A lexicon renamed in case alone is the same file on some systems, and another on the rest.
  const isRenamed = held?.toLowerCase() === id.toLowerCase() && !inventory.isHandwritten(held);
  if (held === undefined || (isRenamed && (!inventory.project.claimed || inventory.owns(held))))
    return undefined;
  return `This file holds ${held}, and ${id} would overwrite it. Move it to where its id says.`;
}

/** Marks the writes that would drop an edit, and returns the record of the build once they are made. */
export async function reviewOutput(
  { project }: Inventory,
  { writes, passedOver, upToDate }: Output,
  program: Program,
  documents: LexiconDocument[],
): Promise<LastBuild> {
  const outdated = writes.flatMap(({ file, document }) => (file ? { file, document } : []));
  const { edits, earlierBuilds } = await findEdits(outdated, project, program);
  upToDate.push(
    ...earlierBuilds.map((file) => ({ path: file.absolutePath, content: textOf(file) })),
  );
  for (const write of writes) write.edit = write.file && edits.get(write.file);

  const last = readLastBuild(project);
  const built = new Map(documents.map((document) => [document.id, document]));
  for (const id of passedOver) {
    const earlier = last?.documents.get(id);
    if (earlier) built.set(id, earlier);
    else built.delete(id);
  }
  // externals.tsp is written by the build, and by pull.
  const own = [...ownSourcesOf(program)].filter(([path]) => !path.endsWith("/externals.tsp"));
  const sources = new Map(own.map(([path, text]) => [path, digestOfSource(text)]));
  const beforeImport = [...(last?.beforeImport ?? [])].filter(([id]) =>
    isSameJson(built.get(id), last?.documents.get(id)),
  );
  return {
    sources: passedOver.length ? (last?.sources ?? new Map()) : sources,
    documents: built,
    beforeImport: new Map(beforeImport),
  };
}

export function gateWritesOf({ writes }: Output): WritePlan["writes"] {
  return writes.map(({ path, content, file, edit }) => ({
    path,
    content: file ? encodedLike(path, content) : content,
    loss: file && edit && lossOf(file, edit),
  }));
}
