import { createSourceFile } from "@typespec/compiler";
import { parse } from "@typespec/compiler/ast";
import { AcceptedLint, describeUnusableAcceptedLint } from "../../checks/accepted-lint.js";
import { UserError } from "../../common/errors.js";
import { stripBom } from "../../common/text.js";
import { toDisplayPath } from "../../disk/paths.js";
import { readIfPresent } from "../../disk/tracked-fs.js";
import type { FileWrite, WritePlan } from "../../disk/write/write-plan.js";
import { STUBS_MARKER } from "../../importer/convert-to-typespec.js";
import { planFileUpdate } from "../../lexicon/editing/plan-file-update.js";
import { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import {
  getClaimedId,
  getLexiconId,
  getLexiconText,
} from "../../lexicon/parsing/collect-documents.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import {
  buildOwnedLexiconSet,
  getAcceptedLintPath,
  printUpdatedAcceptedLint,
} from "../../project/accepted-lint-file.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { collectDeclarations } from "../../project/sources/parse-sources.js";
import { printExternalsFile } from "../compile/externals/print-externals.js";
import { readExternals } from "../compile/externals/read-externals.js";
import type { AdoptionPlan } from "../import/adopt-json-as-sources.js";
import { addMainImports } from "./add-main-imports.js";
import type { ProjectScan } from "./scan-project.js";
import { MAIN_IMPORTS, printStarterRecord } from "./starter-templates.js";

/** Plans main.tsp, externals.tsp and the sources converted from JSON. */
export function planSources(
  { layout, externalsPath, scripts, paths, inventory }: ProjectScan,
  adoption: AdoptionPlan | undefined,
): FileWrite[] {
  const files = new Map(adoption?.files);
  const existing = files.get(layout.entry) ?? readIfPresent(layout.entry);
  const imports = [...files.keys()]
    .filter((path) => !paths.has(path))
    .map((path) => path.slice(layout.sources.length + 1));
  const printStarter = (): string =>
    adoption ? "" : `\n${printStarterRecord(findUnusedNsid(inventory))}`;
  files.set(
    layout.entry,
    addMainImports(existing?.trim() ? existing : MAIN_IMPORTS + printStarter(), imports),
  );
  const writes = [...files].map(([path, content]) => ({
    path,
    content,
    isUserFile: !stripBom(content).startsWith(STUBS_MARKER),
  }));
  if (!externalsPath) return writes;

  const plannedScripts = [...files].map(([path, text]) => parse(createSourceFile(text, path)));
  const declarations = collectDeclarations([
    ...scripts.filter(({ file }) => !files.has(file.path)),
    ...plannedScripts,
  ]);
  const withoutSource = inventory.folder.files.filter(
    (file) => !declarations.emitted.has(getLexiconId(file) ?? ""),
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
  const prefix = project.ownedPatterns?.prefixes[0];
  const taken = new Set(folder.files.map((file) => getClaimedId(file)?.toLowerCase()));
  let nsid = `${prefix}.note`;
  for (let number = 2; taken.has(nsid.toLowerCase()) || folder.findAtDefaultPath(nsid); number++) {
    nsid = `${prefix}.note${number}`;
  }
  return nsid;
}

/** The JSON files that the new sources are verified to reproduce. A build may replace these without a message. */
export function getAdoptedFiles(
  { folder }: Inventory,
  adoption: AdoptionPlan | undefined,
): WritePlan["upToDate"] {
  return adoption?.converted
    .flatMap((document) => {
      // The converted document may be another version, from outside the folder.
      const file = folder.findByNsid(document.id);
      return file && !planFileUpdate(file.parsed, document) ? file : [];
    })
    .map((file) => ({ path: file.absolutePath, content: getLexiconText(file) }));
}

/** Takes converted lexicons out of `handwritten`. A pattern stays for the remaining ones, with `!` exceptions. */
export function updateHandwrittenList(
  entries: string[],
  { withoutSource, inventory }: ProjectScan,
  { converted }: AdoptionPlan,
): string[] {
  const convertedIds = new Set(converted.map(({ id }) => id));
  const remaining = withoutSource
    .flatMap((file) => inventory.getNsid(file) ?? [])
    .filter((id) => !convertedIds.has(id));
  // An entry without a star also covers the NSIDs below it.
  const isNeeded = (entry: string): boolean =>
    !convertedIds.has(entry) ||
    remaining.some((id) => id.startsWith(`${entry}.`) && !entries.includes(id));
  const kept = entries.filter(isNeeded);
  const covering = new NsidPatterns(kept.filter((entry) => !entry.startsWith("!")));
  return [
    ...new Set([
      ...kept,
      ...[...convertedIds].filter((id) => covering.matches(id)).map((id) => `!${id}`),
    ]),
  ];
}

/** Plans an update of the accepted-lint file, if these lexicons have findings that it lacks. */
export function planAcceptedLint(
  { layout, inventory }: ProjectScan,
  documents: LexiconDocument[],
): FileWrite[] {
  if (documents.length === 0) return [];
  const path = getAcceptedLintPath({ layout, root: layout.root });
  const parsed = AcceptedLint.parse(readIfPresent(path) ?? '{ "lexicons": {} }');
  if (typeof parsed === "string")
    throw new UserError(
      `Nothing was written. ${describeUnusableAcceptedLint(toDisplayPath(path), parsed)}`,
    );
  const ids = new Set(documents.map(({ id }) => id));
  const content = printUpdatedAcceptedLint(
    path,
    buildOwnedLexiconSet(inventory, documents),
    (id) => ids.has(id),
    true,
  );
  return content === undefined ? [] : [{ path, content }];
}
