import { UserError } from "../../common/errors.js";
import { candidateOf } from "../../lexicon/reading/collect.js";
import { salvage } from "../../lexicon/reading/salvage.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { takeInventory } from "../../project/inventory/open.js";
import type { Project } from "../../project/project.js";
import { buildRequestOf } from "../compile/request.js";

/** What a project has, lacks and must leave alone. */
export interface Holdings {
  inventory: Inventory;
  /** What can be read of the folder. */
  documents: Map<string, LexiconDocument>;
  /** What the sources refer to, and nothing declares. */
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
