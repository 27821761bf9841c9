import { createSourceFile } from "@typespec/compiler";
import { parse } from "@typespec/compiler/ast";
import { AcceptedLint, whyNotAccepted } from "../../checks/accepted-lint.js";
import { UserError } from "../../common/errors.js";
import { stripBom } from "../../common/text.js";
import { readIfPresent } from "../../disk/files.js";
import { shownPath } from "../../disk/read.js";
import type { Write, WritePlan } from "../../disk/write/plan.js";
import { STUBS_MARK } from "../../importer/convert.js";
import { updateFor } from "../../lexicon/editing/update.js";
import { Patterns } from "../../lexicon/patterns.js";
import { claimedIdOf, idOf, textOf } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import {
  acceptedLintPath,
  ownedSet,
  refreshAcceptedLint,
} from "../../project/accepted-lint-file.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { declarationsIn } from "../../project/sources/parse.js";
import { printExternalsFile } from "../compile/externals/print-externals.js";
import { readExternals } from "../compile/externals/read-externals.js";
import type { Adoption } from "../import/adoption.js";
import { withImports } from "./main-file.js";
import type { Survey } from "./survey.js";
import { MAIN_IMPORTS, starterRecord } from "./templates.js";

/** main.tsp, externals.tsp and the adopted sources. */
export function planSources(
  { layout, generated, scripts, paths, inventory }: Survey,
  adoption: Adoption | undefined,
): Write[] {
  const files = new Map(adoption?.files);
  const existing = files.get(layout.entry) ?? readIfPresent(layout.entry);
  const imports = [...files.keys()]
    .filter((path) => !paths.has(path))
    .map((path) => path.slice(layout.sources.length + 1));
  const starter = (): string => (adoption ? "" : `\n${starterRecord(freeNsid(inventory))}`);
  files.set(
    layout.entry,
    withImports(existing?.trim() ? existing : MAIN_IMPORTS + starter(), imports),
  );
  const writes = [...files].map(([path, content]) => ({
    path,
    content,
    isUserFile: !stripBom(content).startsWith(STUBS_MARK),
  }));
  if (!generated) return writes;

  const planned = [...files].map(([path, text]) => parse(createSourceFile(text, path)));
  const declared = declarationsIn([
    ...scripts.filter(({ file }) => !files.has(file.path)),
    ...planned,
  ]);
  const sourceless = inventory.folder.files.filter(
    (file) => !declared.emitted.has(idOf(file) ?? ""),
  );
  return [
    ...writes,
    { path: generated, content: printExternalsFile(readExternals(sourceless).externals, declared) },
  ];
}

/** The first build must not overwrite a file that is there already. */
function freeNsid({ project, folder }: Inventory): string {
  const prefix = project.claimed?.prefixes[0];
  const taken = new Set(folder.files.map((file) => claimedIdOf(file)?.toLowerCase()));
  let nsid = `${prefix}.note`;
  for (let number = 2; taken.has(nsid.toLowerCase()) || folder.occupantFor(nsid); number++) {
    nsid = `${prefix}.note${number}`;
  }
  return nsid;
}

/** The JSON that the new sources are proved to give, and that a build may therefore change without a note. */
export function adoptedFiles(
  { folder }: Inventory,
  adoption: Adoption | undefined,
): WritePlan["upToDate"] {
  return adoption?.converted
    .flatMap((document) => {
      // What was converted may have been another version, from outside the folder.
      const home = folder.homeOf(document.id);
      return home && !updateFor(home.parsed, document) ? home : [];
    })
    .map((file) => ({ path: file.absolutePath, content: textOf(file) }));
}

/** The list of handwritten lexicons, less what has been converted. A pattern stays, for what is still to come. */
export function stillHandwritten(
  listed: string[],
  { sourceless, inventory }: Survey,
  { converted }: Adoption,
): string[] {
  const done = new Set(converted.map(({ id }) => id));
  const remaining = sourceless
    .flatMap((file) => inventory.nsidOf(file) ?? [])
    .filter((id) => !done.has(id));
  // With no star, an entry covers what is below it too.
  const isNeeded = (entry: string): boolean =>
    !done.has(entry) || remaining.some((id) => id.startsWith(`${entry}.`) && !listed.includes(id));
  const kept = listed.filter(isNeeded);
  const covering = new Patterns(kept.filter((entry) => !entry.startsWith("!")));
  return [
    ...new Set([...kept, ...[...done].filter((id) => covering.owns(id)).map((id) => `!${id}`)]),
  ];
}

/** The accepted lint, if these lexicons have findings that it lacks. */
export function planAcceptedLint(
  { layout, inventory }: Survey,
  documents: LexiconDocument[],
): Write[] {
  if (documents.length === 0) return [];
  const path = acceptedLintPath({ layout, root: layout.root });
  const earlier = AcceptedLint.parse(readIfPresent(path) ?? '{ "lexicons": {} }');
  if (typeof earlier === "string")
    throw new UserError(`Nothing was written. ${whyNotAccepted(shownPath(path), earlier)}`);
  const ids = new Set(documents.map(({ id }) => id));
  const content = refreshAcceptedLint(
    path,
    ownedSet(inventory, documents),
    (id) => ids.has(id),
    true,
  );
  return content === undefined ? [] : [{ path, content }];
}
