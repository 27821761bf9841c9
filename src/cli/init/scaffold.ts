import { parse } from "@typespec/compiler/ast";
import { join, relative } from "node:path";
import {
  readIfPresent,
  readJsonFolder,
  shownPath,
  statOf,
  type JsonFile,
} from "../../disk/read.js";
import { collect, idOf } from "../../lexicon/collect.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { isGenerated, printExternalsFile } from "../../project/build/externals-file.js";
import type { Layout } from "../../project/layout.js";
import { declarationsIn, parseImported } from "../../project/build/sources.js";
import { readVendored } from "../../project/build/vendored.js";
import { canAsk, confirm } from "../terminal/prompts.js";
import { count, note, warn } from "../terminal/output.js";
import { adopt, withImports } from "./adoption.js";
import { foldersUp } from "../../project/setup/dependencies.js";
import { MAIN_IMPORTS, starterRecord } from "../../project/setup/templates.js";

/** An app in a monorepo often shares the `lexicons` of a folder above it. */
export function findLexicons(root: string): string {
  const folders = foldersUp(root);
  const isInRepository = statOf(join(folders.at(-1) ?? root, ".git"));
  const candidates = (isInRepository ? folders : folders.slice(0, 3)).map((f) =>
    join(f, "lexicons"),
  );
  const found = candidates.find((path) => statOf(path)?.isDirectory() && path !== root);
  return relative(root, found ?? join(root, "lexicons")).replaceAll("\\", "/");
}

/** The TypeSpec files to write, by absolute path. */
export async function planSources(
  layout: Layout,
  patterns: Patterns,
  outputFolder: string,
  wantsImport: boolean,
): Promise<Map<string, string>> {
  const hasOwnExternals = !isGenerated(readIfPresent(layout.externals));
  const generated = hasOwnExternals ? undefined : layout.externals;
  const { scripts } = parseImported(layout.entry, generated);
  const declared = declarationsIn(scripts);
  const all = readJsonFolder(outputFolder);
  const isOwned = (file: JsonFile): boolean => patterns.owns(idOf(file) ?? "");
  const isSourceless = (file: JsonFile): boolean =>
    isOwned(file) && !declared.emitted.has(idOf(file) ?? "");

  const { documents, problems } = collect(all.filter(isSourceless));
  problems.forEach(warn);
  const found = `${count(documents.length, "lexicon")} of yours in ${shownPath(outputFolder)}`;
  const shouldImport =
    documents.length > 0 &&
    (wantsImport || (canAsk() && (await confirm(`Found ${found}. Convert to TypeSpec?`))));
  if (documents.length > 0 && !shouldImport) {
    note(`Found ${found} with no source. To import as TypeSpec, run tsp-lexicon init --import.`);
  }
  const others = all.filter((file) => !isSourceless(file));
  const imported = shouldImport
    ? await adopt(layout, documents, readVendored(others, []))
    : new Map<string, string>();
  const files = new Map([...imported].map(([path, text]) => [join(layout.sources, path), text]));

  const existing = readIfPresent(layout.entry);
  const starter = shouldImport ? "" : `\n${starterRecord(freeNsid(patterns, all))}`;
  const main = existing?.trim() ? existing : MAIN_IMPORTS + starter;
  files.set(layout.entry, withImports(main, [...imported.keys()]));

  if (generated) {
    const planned = [...files.values()].map((text) => parse(text));
    const vendored = all.filter((file) => !isOwned(file));
    const now = declarationsIn([...scripts, ...planned]);
    files.set(generated, printExternalsFile(readVendored(vendored, []), now));
  }
  return files;
}

/** The first build must not overwrite a lexicon that is there already. */
function freeNsid({ prefixes }: Patterns, files: JsonFile[]): string {
  const taken = new Set(files.map((file) => idOf(file)?.toLowerCase()));
  let nsid = `${prefixes[0]}.note`;
  for (let number = 2; taken.has(nsid.toLowerCase()); number++)
    nsid = `${prefixes[0]}.note${number}`;
  return nsid;
}
