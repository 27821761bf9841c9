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

/** Plans main.tsp, externals.tsp and the sources converted from JSON. */
export function planSources(
  { layout, generated: externalsPath, scripts, paths, inventory }: Survey,
  adoption: Adoption | undefined,
): Write[] {
  const files = new Map(adoption?.files);
  const existing = files.get(layout.entry) ?? readIfPresent(layout.entry);
  const imports = [...files.keys()]
    .filter((path) => !paths.has(path))
    .map((path) => path.slice(layout.sources.length + 1));
  const printStarter = (): string =>
    adoption ? "" : `\n${starterRecord(findUnusedNsid(inventory))}`;
  files.set(
    layout.entry,
    withImports(existing?.trim() ? existing : MAIN_IMPORTS + printStarter(), imports),
  );
  const writes = [...files].map(([path, content]) => ({
    path,
    content,
    isUserFile: !stripBom(content).startsWith(STUBS_MARK),
  }));
  if (!externalsPath) return writes;

  const plannedScripts = [...files].map(([path, text]) => parse(createSourceFile(text, path)));
  const declarations = declarationsIn([
    ...scripts.filter(({ file }) => !files.has(file.path)),
    ...plannedScripts,
  ]);
  const withoutSource = inventory.folder.files.filter(
    (file) => !declarations.emitted.has(idOf(file) ?? ""),
  );
  return [
    ...writes,
    {
      path: externalsPath,
      content: printExternalsFile(readExternals(withoutSource).externals, declarations),
    },
  ];
}

/** Picks the starter record's NSID so that the first build overwrites no existing file. */
function findUnusedNsid({ project, folder }: Inventory): string {
  const prefix = project.claimed?.prefixes[0];
  const taken = new Set(folder.files.map((file) => claimedIdOf(file)?.toLowerCase()));
  let nsid = `${prefix}.note`;
  for (let number = 2; taken.has(nsid.toLowerCase()) || folder.occupantFor(nsid); number++) {
    nsid = `${prefix}.note${number}`;
  }
  return nsid;
}

/** The JSON files that the new sources are verified to reproduce. A build may replace these without a message. */
export function adoptedFiles(
  { folder }: Inventory,
  adoption: Adoption | undefined,
): WritePlan["upToDate"] {
  return adoption?.converted
    .flatMap((document) => {
      // The converted document may be another version, from outside the folder.
      const file = folder.homeOf(document.id);
      return file && !updateFor(file.parsed, document) ? file : [];
    })
    .map((file) => ({ path: file.absolutePath, content: textOf(file) }));
}

/** Takes converted lexicons out of `handwritten`. A pattern stays for the remaining ones, with `!` exceptions. */
export function stillHandwritten(
  entries: string[],
  { sourceless: withoutSource, inventory }: Survey,
  { converted }: Adoption,
): string[] {
  const convertedIds = new Set(converted.map(({ id }) => id));
  const remaining = withoutSource
    .flatMap((file) => inventory.nsidOf(file) ?? [])
    .filter((id) => !convertedIds.has(id));
  // An entry without a star also covers the NSIDs below it.
  const isNeeded = (entry: string): boolean =>
    !convertedIds.has(entry) ||
    remaining.some((id) => id.startsWith(`${entry}.`) && !entries.includes(id));
  const kept = entries.filter(isNeeded);
  const covering = new Patterns(kept.filter((entry) => !entry.startsWith("!")));
  return [
    ...new Set([
      ...kept,
      ...[...convertedIds].filter((id) => covering.owns(id)).map((id) => `!${id}`),
    ]),
  ];
}

/** Plans an update of the accepted-lint file, if these lexicons have findings that it lacks. */
export function planAcceptedLint(
  { layout, inventory }: Survey,
  documents: LexiconDocument[],
): Write[] {
  if (documents.length === 0) return [];
  const path = acceptedLintPath({ layout, root: layout.root });
  const parsed = AcceptedLint.parse(readIfPresent(path) ?? '{ "lexicons": {} }');
  if (typeof parsed === "string")
    throw new UserError(`Nothing was written. ${whyNotAccepted(shownPath(path), parsed)}`);
  const ids = new Set(documents.map(({ id }) => id));
  const content = refreshAcceptedLint(
    path,
    ownedSet(inventory, documents),
    (id) => ids.has(id),
    true,
  );
  return content === undefined ? [] : [{ path, content }];
}
