import type { Diagnostic } from "@typespec/compiler";
import { UserError } from "../../common/errors.js";
import { readIfPresent, statOf } from "../../disk/files.js";
import { shownPath, type JsonFile } from "../../disk/read.js";
import { STUBS_FILE, type ConvertOptions } from "../../importer/convert.js";
import { collect, idOf } from "../../lexicon/reading/collect.js";
import { withExactNumbers } from "../../lexicon/reading/exact-numbers.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { NOT_A_LEXICON } from "../../project/inventory/invalid-lexicons.js";
import { readExternals } from "../compile/externals/read-externals.js";
import type { Survey } from "../init/survey.js";
import { convertExactly } from "./convert-lexicons.js";
import {
  generatedStubsIn,
  hasBlocklessNamespace,
  stubsPathIn,
  withoutStubs,
} from "./stubs-file.js";

/** JSON turned into sources of a project. Planning writes none of it. */
export interface Adoption {
  /** The TypeSpec to write, by absolute path. */
  files: Map<string, string>;
  converted: LexiconDocument[];
  /** The files that stay as JSON. */
  leftOut: JsonFile[];
  /** Why they do: lines that name their files. */
  reasons: string[];
  warnings: readonly Diagnostic[];
}

export async function planAdoption(
  survey: Survey,
  chosen: JsonFile[],
  onProgress?: ConvertOptions["onProgress"],
): Promise<Adoption> {
  const { exact, problems: rounded } = withExactNumbers(chosen);
  const { documents, problems, skipped } = collect(exact, "no-defs", "short-nsid");
  const ids = new Set(documents.map(({ id }) => id));
  const others = survey.inventory.folder.files.filter((file) => !ids.has(idOf(file) ?? ""));
  const { sources, converted, refused, warnings } = await convertExactly(
    documents,
    readExternals(others).externals,
    onProgress,
  );

  const leftOut = chosen.filter(
    (file) => !ids.has(idOf(file) ?? "") || refused.has(idOf(file) ?? ""),
  );
  const inexact = leftOut.flatMap((file) => {
    const reason = refused.get(idOf(file) ?? "");
    return reason ? `${file.path}: The conversion is not exact. ${reason}` : [];
  });
  const files = placeSources(survey, sources, converted);
  return {
    files,
    converted,
    leftOut,
    reasons: [
      ...problems,
      ...skipped.map((path) => `${path}: ${NOT_A_LEXICON}`),
      ...rounded,
      ...inexact,
    ],
    warnings,
  };
}

function placeSources(
  { layout, declared, scripts }: Survey,
  sources: Map<string, string>,
  converted: LexiconDocument[],
): Map<string, string> {
  const files = new Map(
    [...sources]
      .filter(([path]) => path !== STUBS_FILE)
      .map(([path, text]) => [`${layout.sources}/${path}`, text]),
  );
  const taken = [...files.keys()].find(statOf);
  if (taken) {
    throw new UserError(
      `Nothing was written, because ${shownPath(taken)} is in the way. Rename it, or import it from main.tsp.`,
    );
  }

  // A stub stood for what could not be read, or was not there, and has a source now.
  const ids = new Set(converted.map(({ id }) => id));
  const own = scripts
    .map(({ file }) => file.path)
    .filter((path) => path.startsWith(`${layout.sources}/`) && !path.includes("/node_modules/"));
  for (const path of new Set([...own, ...generatedStubsIn(layout.sources).keys()])) {
    const text = readIfPresent(path) ?? "";
    const kept = text.includes("@external") ? withoutStubs(text, (nsid) => ids.has(nsid)) : text;
    if (kept.trim() !== text.trim()) files.set(path, kept);
  }

  const isDeclared = (nsid: string, name: string): boolean =>
    declared.names.get(nsid)?.has(name) ?? false;
  const added = withoutStubs(sources.get(STUBS_FILE) ?? "", isDeclared);
  if (!/^namespace /m.test(added)) return files;
  const [path, earlier] = placeForStubs(layout.sources);
  return files.set(
    path,
    earlier === undefined ? added : (files.get(path) ?? earlier) + added.replace(/^\/\/.*\n/, ""),
  );
}

/** A file that `import` wrote and that can take more, with its text, or else a new one. */
function placeForStubs(sources: string): [path: string, text?: string] {
  const open = [...generatedStubsIn(sources)].find(([, text]) => !hasBlocklessNamespace(text));
  let number = 1;
  while (statOf(stubsPathIn(sources, number))) number++;
  return open ?? [stubsPathIn(sources, number)];
}
