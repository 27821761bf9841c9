import type { TypeSpecScriptNode } from "@typespec/compiler/ast";
import { dirname, relative, sep } from "node:path";
import { listSome } from "../../common/text.js";
import { readIfPresent } from "../../disk/files.js";
import { LexiconFolder } from "../../disk/lexicon-folder.js";
import { readJsonFolder, type JsonFile } from "../../disk/read.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { domainOf, isNsid } from "../../lexicon/refs.js";
import { isGenerated } from "../compile/externals-file.js";
import { declarationsIn, parseImported, type Declarations } from "../compile/sources.js";
import type { Layout } from "../layout.js";

/** What a project has so far, as TypeSpec and as JSON. */
export interface Inventory {
  layout: Layout;
  patterns: Patterns;
  folder: LexiconFolder;
  /** The path of externals.tsp, unless that was written by hand. */
  generated?: string;
  scripts: TypeSpecScriptNode[];
  declared: Declarations;
  owned: JsonFile[];
  /** The owned files that no source produces, those that cannot be read among them. */
  sourceless: JsonFile[];
}

export async function takeInventory(
  layout: Layout,
  patterns: Patterns,
  path: string,
): Promise<Inventory> {
  const generated = isGenerated(readIfPresent(layout.externals)) ? layout.externals : undefined;
  const imports = [layout.config?.values.imports ?? []].flat().map(String);
  const { scripts } = await parseImported(layout.entry, generated, imports);
  const declared = declarationsIn(scripts);
  const folder = new LexiconFolder(path);
  const owned = folder.files.filter((file) => folder.belongsTo(file, patterns));
  const sourceless = owned.filter((file) => !declared.emitted.has(idOf(file) ?? ""));
  return { layout, patterns, folder, generated, scripts, declared, owned, sourceless };
}

/** For a user whose patterns match nothing: what there is to match, and where. */
export function describeNamespacesFound({ folder, layout }: Inventory): string {
  const here = namespacesIn(folder.files);
  if (here) return `It has ${here}. Name yours with --namespace.`;
  const elsewhere = readJsonFolder(layout.root).filter((file) => isNsid(idOf(file)));
  const folders = new Set(
    elsewhere.map(
      ({ absolutePath }) => relative(layout.root, dirname(absolutePath)).split(sep)[0] || ".",
    ),
  );
  if (elsewhere.length === 0)
    return "It has none at all. Name their folder with --out, or leave out --import.";
  return `There are ${namespacesIn(elsewhere)} under ${listSome([...folders])}. Name their folder with --out.`;
}

/** `com.example.* (12), app.bsky.* (3)` */
function namespacesIn(files: JsonFile[]): string {
  const counts = new Map<string, number>();
  for (const id of files.map(idOf).filter(isNsid)) {
    const pattern = `${domainOf(id)}.*`;
    counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  }
  const sorted = [...counts].sort(([, a], [, b]) => b - a);
  return listSome(
    sorted.map(([pattern, number]) => `${pattern} (${number})`),
    12,
  );
}
