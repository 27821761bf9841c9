import { UserError } from "../../common/errors.js";
import { getCandidate } from "../../lexicon/parsing/collect-documents.js";
import { salvageValidDefs } from "../../lexicon/parsing/salvage-valid-defs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { loadInventory } from "../../project/inventory/load-inventory.js";
import type { Project } from "../../project/project.js";
import { toBuildRequest } from "../compile/build-request.js";

/** The state of a project before a pull: which lexicons it has, needs and must not change. */
export interface PullState {
  inventory: Inventory;
  /** The folder's lexicons by id, including the readable parts of invalid ones. */
  documents: Map<string, LexiconDocument>;
  /** The lexicons that the sources refer to, including those that nothing declares. */
  sourceDependencies: string[];
}

export async function readPullState(project: Project): Promise<PullState> {
  const request = toBuildRequest(project);
  const sources =
    request && (await (await import("./scan-and-update-sources.js")).scanSources(request));
  const inventory = sources?.inventory ?? (await loadInventory(project));
  if (inventory.pins.error) throw new UserError(inventory.pins.error);
  const lexicons = inventory.folder.files.flatMap(
    (file) => salvageValidDefs(getCandidate(file) ?? {}).lexicon ?? [],
  );
  return {
    inventory,
    documents: new Map(lexicons.map(({ id, document }) => [id, document])),
    sourceDependencies: sources?.missing ?? [],
  };
}
