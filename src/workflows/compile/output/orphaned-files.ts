import { UserError } from "../../../common/errors.js";
import type { JsonFile } from "../../../disk/json-files.js";
import { toDisplayPath } from "../../../disk/paths.js";
import { readIfPresent } from "../../../disk/tracked-fs.js";
import { collectMentionedNsids } from "../../../lexicon/dependencies.js";
import {
  collectDocuments,
  getCandidate,
  getLexiconId,
} from "../../../lexicon/parsing/collect-documents.js";
import { findPrecisionError } from "../../../lexicon/parsing/number-precision.js";
import type { LexiconDocument } from "../../../lexicon/types.js";
import { CONFIG_NAME } from "../../../library/library-names.js";
import type { Inventory } from "../../../project/inventory/inventory.js";
import type { BuildDiagnostic } from "../build-diagnostics.js";

export interface OrphanedFiles {
  diagnostics: BuildDiagnostic[];
  deletions: string[];
  /** The ids that are kept only because other lexicons refer to them, which may mean an unfinished rename. */
  stillReferenced: string[];
}

/**
 * Decides what happens to owned files that no source produces. A file is deleted only if no remaining lexicon
 * needs it and it could be imported again.
 * @param unimportedSources For each lexicon defined in a source that nothing imports, that source's path.
 */
export async function planOrphanedFiles(
  inventory: Inventory,
  documents: LexiconDocument[],
  unimportedSources: Map<string, string>,
  prune: boolean,
): Promise<OrphanedFiles> {
  const { folder } = inventory;
  const emitted = new Set(documents.map(({ id }) => id));
  const orphans = folder.files.filter((file) => {
    const id = getId(file);
    // Only the compiler knows for sure what the sources define.
    const isBuilt = emitted.has(id) && folder.findByNsid(id) === file;
    return (
      !isBuilt && inventory.isChosen(id) && /^(built|left-over)$/.test(inventory.getRole(file))
    );
  });
  if (orphans.length === 0) return { diagnostics: [], deletions: [], stillReferenced: [] };

  const importable = await findImportable(
    orphans.filter((file) => !unimportedSources.has(getId(file)) || emitted.has(getId(file))),
    prune,
  );
  const keptFiles = folder.files.filter(
    (file) => (!importable.has(file) || folder.isLinkedIn(file)) && !emitted.has(getId(file)),
  );
  const needed = findTransitiveRefs([...documents, ...keptFiles.map(getSearchableContent)], (id) =>
    emitted.has(id) ? undefined : folder.findByNsid(id),
  );
  const unneeded = [...importable].filter(
    (file) => emitted.has(getId(file)) || !needed.has(getId(file)),
  );

  const describe = (file: JsonFile): string | undefined => {
    const id = getId(file);
    const isDuplicate = emitted.has(id);
    const source = isDuplicate ? undefined : unimportedSources.get(id);
    if (source)
      return `${id} is defined in ${toDisplayPath(source)}, which nothing imports, so even --prune keeps this file. Import that source, or delete it.`;
    const isUnneeded = unneeded.includes(file);
    if (isUnneeded && folder.isLinkedIn(file)) {
      const advice = isDuplicate
        ? `It is a second copy of ${id}, so remove the link`
        : `No source produces ${id}, so import it, or list it under handwritten in ${CONFIG_NAME}`;
      return `This is outside the folder, by a link, so even --prune keeps it. ${advice}.`;
    }
    if (isUnneeded && prune) return undefined;
    if (isDuplicate) {
      const advice = isUnneeded
        ? "Delete it with --prune."
        : "It cannot be imported, so even --prune keeps it. Delete it yourself.";
      return `This is a second copy of ${id}, which is written to ${folder.findByNsid(id)?.path}. ${advice}`;
    }
    if (!isUnneeded) return undefined;
    return `No source produces ${id}. Convert it with tsp-lexicon import, list it under handwritten in ${CONFIG_NAME}, or delete it with --prune.`;
  };
  const diagnostics = orphans.flatMap((file): BuildDiagnostic[] => {
    const message = describe(file);
    return message ? [{ code: "no-source", path: file.absolutePath, message }] : [];
  });
  const pruned = prune ? unneeded.filter((file) => !folder.isLinkedIn(file)) : [];
  if (pruned.length > 0 && inventory.pins.error)
    throw new UserError(`Nothing was written. ${inventory.pins.error}`);
  return {
    diagnostics,
    deletions: pruned.flatMap((file) => folder.getPaths(file)),
    stillReferenced: [...importable].filter((file) => !unneeded.includes(file)).map(getId),
  };
}

function getId(file: JsonFile): string {
  return getLexiconId(file) ?? "";
}

/** Conversion is slow, so it is verified only when a deletion depends on it. */
async function findImportable(files: JsonFile[], shouldVerify: boolean): Promise<Set<JsonFile>> {
  const exact = files.filter((file) => !shouldVerify || !findPrecisionError(file));
  const { documents } = collectDocuments(exact, "no-defs", "short-nsid");
  let importable = documents;
  if (shouldVerify) {
    const { convertExactly } = await import("../../import/convert-lexicons.js");
    importable = (await convertExactly(documents, [])).converted;
  }
  const ids = new Set(importable.map(({ id }) => id));
  return new Set(exact.filter((file) => ids.has(getId(file))));
}

/** In a file that does not parse, whatever is quoted may be a ref. */
function getSearchableContent(file: JsonFile): unknown {
  if (file.parsed.kind === "broken") return readIfPresent(file.absolutePath)?.split('"');
  return { ...getCandidate(file), id: undefined };
}

function findTransitiveRefs(
  kept: unknown[],
  getFile: (nsid: string) => JsonFile | undefined,
): Set<string> {
  const needed = collectMentionedNsids(kept);
  for (const id of needed) {
    const file = getFile(id);
    if (file) collectMentionedNsids(getSearchableContent(file), needed);
  }
  return needed;
}
