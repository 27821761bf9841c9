import type { TypeSpecScriptNode } from "@typespec/compiler/ast";
import { readIfPresent } from "../../disk/files.js";
import { LexiconFolder } from "../../disk/lexicon-folder.js";
import type { JsonFile } from "../../disk/read.js";
import { Patterns } from "../../lexicon/patterns.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import type { Layout } from "../layout.js";
import { isGenerated, printExternalsFile } from "./externals-file.js";
import type { Notice } from "./notices.js";
import type { Ownership } from "./output-folder.js";
import { readExternals } from "./read-externals.js";
import type { BuildRequest } from "./request.js";
import { declarationsIn, parseImported } from "./sources.js";

/** What is known of a project before it is compiled. */
export interface Groundwork {
  folder: LexiconFolder;
  ownership: Ownership;
  scripts: TypeSpecScriptNode[];
  /** The path of externals.tsp, unless that was written by hand. */
  generated?: string;
  externals: string;
  extraImports: string[];
  notices: Notice[];
}

/** @param imports Those of the configuration. */
export async function prepareBuild(
  { layout, patterns, folder: path, options, parsed }: BuildRequest,
  imports: string[],
): Promise<Groundwork> {
  const generated = isGenerated(readIfPresent(layout.externals)) ? layout.externals : undefined;
  const { scripts, paths } = await parseImported(layout.entry, generated, imports, parsed);
  const declared = declarationsIn(scripts);
  const folder = new LexiconFolder(path);
  // `com.example.*` also takes in `namespace com.example`, which typelex's documentation uses.
  const owns = (id: string): boolean =>
    patterns.owns(id) || (patterns.prefixes.includes(id) && declared.emitted.has(id));

  const handwritten = new Patterns(options.handwritten ?? []);

  const { externals: found, notices } = readExternals(
    withoutSource(folder, declared.emitted, owns),
  );
  // The JSON that a rename leaves behind must not go on hiding names, such as `handle`.
  const externals = found.filter(
    ({ id }) => !owns(id) || handwritten.owns(id) || isMentioned(id, scripts),
  );
  const isNeeded = externals.some(({ id }) => !declared.emitted.has(id) && !owns(id));
  const isMissed = generated !== undefined && !paths.has(generated);
  if (isNeeded && (!generated || isMissed)) notices.push(whyUndeclared(layout, isMissed));
  return {
    folder,
    ownership: { owns, handwritten },
    scripts,
    generated,
    externals: printExternalsFile(externals, declared),
    extraImports: isMissed && externals.length > 0 ? [...imports, layout.externals] : imports,
    notices,
  };
}

/** Other people's files, and those of the user's that stay as JSON. */
function withoutSource(
  folder: LexiconFolder,
  emitted: Set<string>,
  owns: Ownership["owns"],
): JsonFile[] {
  const rewritten = new Set(
    [...emitted].filter((id) => !folder.homeOf(id)).map((id) => folder.pathFor(id)),
  );
  return folder.files.filter((file) => {
    const id = idOf(file);
    return id === undefined ? !rewritten.has(file.absolutePath) : !(owns(id) && emitted.has(id));
  });
}

function whyUndeclared({ externals: path }: Layout, isUnimported: boolean): Notice {
  if (isUnimported) {
    const message = `Nothing imports this file, so your editor does not know the vendored lexicons. Add import "./externals.tsp"; to main.tsp.`;
    return { code: "not-imported", path, message };
  }
  const message =
    "This file was written by hand, so it is kept, and the vendored lexicons are not declared. Rename it to have it generated.";
  return { code: "handwritten-externals", path, message };
}

/** Whether a source may refer to a lexicon, in a string or as its last segment and then a dot. */
function isMentioned(nsid: string, scripts: TypeSpecScriptNode[]): boolean {
  const pattern = new RegExp(`\\b${lastSegmentOf(nsid)}[_\`]?\\s*\\.`);
  return scripts.some(({ file }) => file.text.includes(nsid) || pattern.test(file.text));
}
