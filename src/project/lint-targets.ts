import { basename, dirname, resolve } from "node:path";
import { foldersUp, statOf } from "../disk/files.js";
import { LexiconFolder } from "../disk/lexicon-folder.js";
import { filesIn, readJsonFile, type JsonFile } from "../disk/read.js";
import type { Project } from "./project.js";

/** The files to judge, and those that they may refer to. */
export function lintTargets(
  { folder, layout, patterns }: Project,
  inputs: string[],
): { files: JsonFile[]; others: JsonFile[] } {
  const named = inputs.length ? inputs : [layout || statOf(folder) ? folder : "."];
  const paths = filesIn(named);
  const home = new LexiconFolder(layout ? folder : (lexiconsAbove(paths[0]) ?? folder));
  const atHome = new Map(home.files.map((file) => [file.absolutePath, file]));

  const byName = new Set(named.map((each) => resolve(each)));
  const isVendored = (file: JsonFile): boolean =>
    patterns !== undefined &&
    atHome.has(file.absolutePath) &&
    !byName.has(file.absolutePath) &&
    !home.belongsTo(file, patterns);
  const all = paths.map((path) => atHome.get(path) ?? readJsonFile(path));
  for (const file of all.filter(
    ({ parsed, absolutePath }) => parsed.kind === "other" && byName.has(absolutePath),
  )) {
    file.parsed = {
      kind: "broken",
      problem: 'This is not a lexicon, which has "lexicon", "id" and "defs".',
    };
  }
  const files = new Set(all.filter((file) => file.parsed.kind !== "other" && !isVendored(file)));
  return { files: [...files], others: home.files.filter((file) => !files.has(file)) };
}

function lexiconsAbove(path: string | undefined): string | undefined {
  return path && foldersUp(dirname(path)).find((each) => basename(each) === "lexicons");
}
