import type { Diagnostic } from "@typespec/compiler";
import { Failure } from "../../common/failure.js";
import { readIfPresent, statOf } from "../../disk/files.js";
import { shownPath, type JsonFile } from "../../disk/read.js";
import { STUBS_FILE, type ConvertOptions } from "../../importer/convert.js";
import { collect, idOf } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { readExternals } from "../compile/read-externals.js";
import { convertExactly } from "../conversion.js";
import type { Inventory } from "./inventory.js";
import { withoutStubs } from "./stubs-file.js";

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
  inventory: Inventory,
  chosen: JsonFile[],
  onProgress?: ConvertOptions["onProgress"],
): Promise<Adoption> {
  const { documents, problems } = collect(chosen, "no-defs", "short-nsid");
  const ids = new Set(documents.map(({ id }) => id));
  const others = inventory.folder.files.filter((file) => !ids.has(idOf(file) ?? ""));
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
  const files = placeSources(inventory, sources, converted);
  return { files, converted, leftOut, reasons: [...problems, ...inexact], warnings };
}

function placeSources(
  { layout, declared }: Inventory,
  sources: Map<string, string>,
  converted: LexiconDocument[],
): Map<string, string> {
  const stubsPath = `${layout.sources}/${STUBS_FILE}`;
  const files = new Map([...sources].map(([path, text]) => [`${layout.sources}/${path}`, text]));
  const taken = [...files.keys()].find((path) => path !== stubsPath && statOf(path));
  if (taken) {
    throw new Failure(
      `Nothing was written, because ${shownPath(taken)} is in the way. Rename it, or import it from main.tsp.`,
    );
  }

  const earlier = readIfPresent(stubsPath);
  const isDeclared = (nsid: string, name: string): boolean =>
    declared.names.get(nsid)?.has(name) ?? false;
  const added = withoutStubs(files.get(stubsPath) ?? "", isDeclared);
  const hasAdded = /^namespace /m.test(added);
  // An earlier run stubbed what could not be read then, and may have a source now.
  const ids = new Set(converted.map(({ id }) => id));
  const kept = earlier && withoutStubs(earlier, (nsid) => ids.has(nsid));
  files.delete(stubsPath);
  if (hasAdded) files.set(stubsPath, kept ? kept + added.replace(/^\/\/.*\n/, "") : added);
  else if (kept !== undefined && kept !== earlier) files.set(stubsPath, kept);
  return files;
}
