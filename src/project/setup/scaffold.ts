import { createSourceFile } from "@typespec/compiler";
import { parse } from "@typespec/compiler/ast";
import { readIfPresent } from "../../disk/files.js";
import { Patterns } from "../../lexicon/patterns.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { isNsid } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { acceptedLintPath, ownedSet, refreshAcceptedLint } from "../accepted-lint-file.js";
import { printExternalsFile } from "../compile/externals-file.js";
import { readExternals } from "../compile/read-externals.js";
import { declarationsIn } from "../compile/sources.js";
import type { Adoption } from "./adoption.js";
import type { Inventory } from "./inventory.js";
import { withImports } from "./main-file.js";
import { MAIN_IMPORTS, starterRecord } from "./templates.js";

/** main.tsp, externals.tsp and the adopted sources, by absolute path. */
export function planSources(
  inventory: Inventory,
  adoption: Adoption | undefined,
): Map<string, string> {
  const { layout, generated, scripts, folder } = inventory;
  const files = new Map(adoption?.files);
  const existing = readIfPresent(layout.entry);
  const starter = adoption ? "" : `\n${starterRecord(freeNsid(inventory))}`;
  const imports = [...files.keys()].map((path) => path.slice(layout.sources.length + 1));
  files.set(
    layout.entry,
    withImports(existing?.trim() ? existing : MAIN_IMPORTS + starter, imports),
  );
  if (!generated) return files;

  const planned = [...files].map(([path, text]) => parse(createSourceFile(text, path)));
  const all = [...scripts.filter(({ file }) => !files.has(file.path)), ...planned];
  const declared = declarationsIn(all);
  const sourceless = folder.files.filter((file) => !declared.emitted.has(idOf(file) ?? ""));
  return files.set(generated, printExternalsFile(readExternals(sourceless).externals, declared));
}

/** The first build must not overwrite a file that is there already. */
function freeNsid({ patterns, folder }: Inventory): string {
  const taken = new Set(folder.files.map((file) => idOf(file)?.toLowerCase()));
  let nsid = `${patterns.prefixes[0]}.note`;
  for (let number = 2; taken.has(nsid.toLowerCase()) || folder.occupantFor(nsid); number++) {
    nsid = `${patterns.prefixes[0]}.note${number}`;
  }
  return nsid;
}

/** The list of handwritten lexicons, less what has been converted. */
export function stillHandwritten(
  listed: string[],
  { sourceless }: Inventory,
  { converted }: Adoption,
): string[] {
  const done = new Set(converted.map(({ id }) => id));
  const remaining = sourceless
    .flatMap((file) => idOf(file) ?? [])
    .filter((id) => isNsid(id) && !done.has(id));
  return listed.flatMap((pattern) => {
    const patterns = new Patterns([pattern]);
    return [...done].some((id) => patterns.owns(id))
      ? remaining.filter((id) => patterns.owns(id))
      : pattern;
  });
}

/** The new text of the accepted lint, if these lexicons have findings that it lacks. */
export function planAcceptedLint(
  { layout, folder, patterns }: Inventory,
  documents: LexiconDocument[],
): Map<string, string> {
  const ids = new Set(documents.map(({ id }) => id));
  const path = acceptedLintPath({ layout, root: layout.root });
  const text = refreshAcceptedLint(path, ownedSet(folder, patterns, documents), (id) =>
    ids.has(id),
  );
  return new Map(text === undefined ? [] : [[path, text]]);
}
