import { dirname, join } from "node:path";
import { Failure } from "../../common/failure.js";
import { objectAt } from "../../common/json.js";
import { readIfPresent, statOf } from "../../disk/files.js";
import { LexiconFolder } from "../../disk/lexicon-folder.js";
import { readJsonObject, shownPath } from "../../disk/read.js";
import { Patterns } from "../../lexicon/patterns.js";
import { candidateOf } from "../../lexicon/reading/collect.js";
import { parseText } from "../../lexicon/reading/read.js";
import { salvage } from "../../lexicon/reading/salvage.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { BuildRequest } from "../compile/request.js";
import type { Project } from "../project.js";
import { argumentsInScripts, openManifest } from "../setup/manifest.js";

/** What a project has, lacks and must leave alone. */
export interface Holdings {
  folder: LexiconFolder;
  /** What can be read of the folder. */
  documents: Map<string, LexiconDocument>;
  /** What the sources refer to, and nothing declares. */
  wantedBySources: string[];
  owns: (nsid: string) => boolean;
  /** Without patterns, any file may be one that the user wrote. */
  hasPatterns: boolean;
  /** What lexicons.json leaves to `lex install`. */
  pinned: Set<string>;
}

export async function readHoldings(project: Project): Promise<Holdings> {
  const folder = new LexiconFolder(project.folder);
  const lexicons = folder.files.flatMap((file) => salvage(candidateOf(file) ?? {}).lexicon ?? []);
  const request = buildRequestOf(project);
  const sources = request && (await (await import("./sources.js")).readSources(request));
  const patterns = request?.patterns ?? project.patterns;
  return {
    folder,
    documents: new Map(lexicons.map(({ id, document }) => [id, document])),
    wantedBySources: sources?.missing ?? [],
    owns: (nsid) => !!(patterns?.owns(nsid) || sources?.emitted.has(nsid)),
    hasPatterns: !!patterns?.written.length,
    pinned: readPins(project),
  };
}

/** A project with no `namespaces` has its patterns in its build script. */
export function buildRequestOf(project: Project): BuildRequest | undefined {
  const { layout } = project;
  if (!layout || !statOf(layout.entry)) return undefined;
  const patterns =
    project.patterns ?? new Patterns(argumentsInScripts(openManifest(layout.root)).patterns ?? []);
  return { ...project, layout, patterns };
}

function readPins({ root, folder }: Project): Set<string> {
  const paths = new Set(
    [root, dirname(folder), process.cwd()].map((each) => join(each, "lexicons.json")),
  );
  const pins = [...paths].filter(statOf).flatMap((path) => {
    const manifest = readJsonObject(path);
    if (
      Object.keys(manifest).length === 0 &&
      parseText(readIfPresent(path) ?? "").kind === "broken"
    ) {
      throw new Failure(
        `${shownPath(path)} is not valid JSON, so it is not known what it pins. Fix it first.`,
      );
    }
    return [
      ...[manifest.lexicons ?? []].flat().map(String),
      ...Object.keys(objectAt(manifest, "resolutions") ?? {}),
    ];
  });
  return new Set(pins);
}
