import { UserError } from "../../common/errors.js";
import { candidateOf } from "../../lexicon/reading/collect.js";
import { salvage } from "../../lexicon/reading/salvage.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { takeInventory } from "../../project/inventory/open.js";
import type { Project } from "../../project/project.js";
import { buildRequestOf } from "../compile/request.js";

/** The state of a project before a pull: which lexicons it has, needs and must not change. */
export interface Holdings {
  inventory: Inventory;
  /** The folder's lexicons by id, including the readable parts of invalid ones. */
  documents: Map<string, LexiconDocument>;
  /** The lexicons that the sources refer to, including those that nothing declares. */
  wantedBySources: string[];
}

export async function readHoldings(project: Project): Promise<Holdings> {
  const request = buildRequestOf(project);
  const sources = request && (await (await import("./sources.js")).readSources(request));
  const inventory = sources?.inventory ?? (await takeInventory(project));
  if (inventory.pins.fault) throw new UserError(inventory.pins.fault);
  const lexicons = inventory.folder.files.flatMap(
    (file) => salvage(candidateOf(file) ?? {}).lexicon ?? [],
  );
  return {
    inventory,
    documents: new Map(lexicons.map(({ id, document }) => [id, document])),
    wantedBySources: sources?.missing ?? [],
  };
}
