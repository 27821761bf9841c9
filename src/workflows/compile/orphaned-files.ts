import { UserError } from "../../common/errors.js";
import { readIfPresent } from "../../disk/files.js";
import { shownPath, type JsonFile } from "../../disk/read.js";
import { lexiconsNamedIn } from "../../lexicon/mentions.js";
import { candidateOf, collect, idOf } from "../../lexicon/reading/collect.js";
import { whyInexact } from "../../lexicon/reading/exact-numbers.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { CONFIG_NAME } from "../../library/names.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import type { BuildDiagnostic } from "./build-diagnostics.js";

export interface OrphanedFiles {
  notices: BuildDiagnostic[];
  deletions: string[];
  /** Those that stay only because others refer to them, which may be a rename left half done. */
  reliedOn: string[];
}

/**
 * What becomes of the owned files that no source produces. One is deleted only if nothing that
 * stays needs it, and it could be imported again.
 * @param definedIn The source of each lexicon that is defined, but not imported.
 */
export async function planOrphanedFiles(
  inventory: Inventory,
  documents: LexiconDocument[],
  definedIn: Map<string, string>,
  prune: boolean,
): Promise<OrphanedFiles> {
  const { folder } = inventory;
  const emitted = new Set(documents.map(({ id }) => id));
  const files = folder.files.filter((file) => {
    const id = idOf(file) ?? "";
    // Only the compiler knows for sure what the sources define.
    const isBuilt = emitted.has(id) && folder.homeOf(id) === file;
    return !isBuilt && inventory.isChosen(id) && /^(built|left-over)$/.test(inventory.roleOf(file));
  });
  if (files.length === 0) return { notices: [], deletions: [], reliedOn: [] };

  const idIn = (file: JsonFile): string => idOf(file) ?? "";
  const importable = await importableAmong(
    files.filter((file) => !definedIn.has(idIn(file)) || emitted.has(idIn(file))),
    prune,
  );
  const staying = folder.files.filter(
    (file) => (!importable.has(file) || folder.isLinkedIn(file)) && !emitted.has(idIn(file)),
  );
  const needed = neededBy([...documents, ...staying.map(contentOf)], (id) =>
    emitted.has(id) ? undefined : folder.homeOf(id),
  );
  const spare = [...importable].filter(
    (file) => emitted.has(idIn(file)) || !needed.has(idIn(file)),
  );

  const notice = (file: JsonFile, message: string): BuildDiagnostic => ({
    code: "no-source",
    path: file.absolutePath,
    message,
  });
  const notices = files.flatMap((file) => {
    const id = idIn(file);
    const source = emitted.has(id) ? undefined : definedIn.get(id);
    if (source) {
      return notice(
        file,
        `${id} is defined in ${shownPath(source)}, which nothing imports, so even --prune keeps this file. Import that source, or delete it.`,
      );
    }
    const isSpare = spare.includes(file);
    if (isSpare && folder.isLinkedIn(file)) {
      const remedy = emitted.has(id)
        ? `It is a second copy of ${id}, so remove the link`
        : `No source produces ${id}, so import it, or list it under handwritten in ${CONFIG_NAME}`;
      return notice(
        file,
        `This is outside the folder, by a link, so even --prune keeps it. ${remedy}.`,
      );
    }
    if (isSpare && prune) return [];
    if (emitted.has(id)) {
      const remedy = isSpare
        ? "Delete it with --prune."
        : "It cannot be imported, so even --prune keeps it. Delete it yourself.";
      return notice(
        file,
        `This is a second copy of ${id}, which is written to ${folder.homeOf(id)?.path}. ${remedy}`,
      );
    }
    if (!isSpare) return [];
    return notice(
      file,
      `No source produces ${id}. Convert it with tsp-lexicon import, list it under handwritten in ${CONFIG_NAME}, or delete it with --prune.`,
    );
  });
  const pruned = prune ? spare.filter((file) => !folder.isLinkedIn(file)) : [];
  if (pruned.length > 0 && inventory.pins.fault)
    throw new UserError(`Nothing was written. ${inventory.pins.fault}`);
  return {
    notices,
    deletions: pruned.flatMap((file) => folder.pathsOf(file)),
    reliedOn: [...importable].filter((file) => !spare.includes(file)).map(idIn),
  };
}

/** Converting takes time, so it is tried only when it decides a deletion. */
async function importableAmong(files: JsonFile[], mustProve: boolean): Promise<Set<JsonFile>> {
  const exact = files.filter((file) => !mustProve || !whyInexact(file));
  const { documents } = collect(exact, "no-defs", "short-nsid");
  const sound = mustProve
    ? (await (await import("../import/convert-lexicons.js")).convertExactly(documents, []))
        .converted
    : documents;
  const ids = new Set(sound.map(({ id }) => id));
  return new Set(exact.filter((file) => ids.has(idOf(file) ?? "")));
}

/** In a file that does not parse, whatever is quoted may be a ref. */
function contentOf(file: JsonFile): unknown {
  if (file.parsed.kind === "broken") return readIfPresent(file.absolutePath)?.split('"');
  return { ...candidateOf(file), id: undefined };
}

function neededBy(kept: unknown[], fileOf: (nsid: string) => JsonFile | undefined): Set<string> {
  const needed = lexiconsNamedIn(kept);
  for (const id of needed) {
    const file = fileOf(id);
    if (file) lexiconsNamedIn(contentOf(file), needed);
  }
  return needed;
}
