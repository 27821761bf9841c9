import { join } from "node:path";
import type { TargetName } from "../../common/generator-target-options.js";
import { toUnixNewlines } from "../../common/text.js";
import { toDisplayPath } from "../../disk/paths.js";
import { readIfPresent } from "../../disk/tracked-fs.js";
import type { Generate } from "../../generators/generator.js";
import { NameRegistry, type NamesByScope } from "../../generators/stable-names/name-registry.js";
import {
  getNamesFileName,
  parseNamesFile,
  printNamesFile,
} from "../../generators/stable-names/names-file.js";
import {
  describeTypeChanges,
  type OutputReader,
} from "../../generators/stable-names/output-reader.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { hasGeneratedMarker, listGeneratedFiles, type TargetPlan } from "./target-folder.js";

export interface NamedOutput {
  target: TargetName;
  folder: string;
  reader: OutputReader;
}

/** Wraps a generator so that it reuses the names in the existing output, and also writes the file that records them. */
export function withStableNames(
  generate: Generate,
  output: NamedOutput,
  index: LexiconIndex,
): Generate {
  const { target, folder } = output;
  const file = getNamesFileName(target);
  const existing = toUnixNewlines(readIfPresent(join(folder, file)) ?? "");
  const text = hasGeneratedMarker(target, file, existing) ? existing : undefined;
  const previousNames =
    text === undefined
      ? recoverNamesFromOutput(output, index)
      : parseNamesFile(text, toDisplayPath(join(folder, file)));
  return (input) => {
    const names = new NameRegistry(previousNames);
    const files = generate({ ...input, names });
    return files.set(file, printNamesFile(target, names.namesByScope, text));
  };
}

function recoverNamesFromOutput(
  { target, folder, reader }: NamedOutput,
  index: LexiconIndex,
): NamesByScope {
  const names = new NameRegistry();
  for (const { name, text } of listGeneratedFiles(target, folder))
    reader.recoverNames(toUnixNewlines(text), name, names, index);
  return names.namesByScope;
}

export function collectApiChanges({ target, folder, reader }: NamedOutput, plan: TargetPlan): void {
  const namesPath = join(folder, getNamesFileName(target));
  for (const [path, content] of plan.writes) {
    const before = readIfPresent(path);
    if (before === undefined) continue;
    // Edits and merges in the names file are carried over, so its backup needs no message.
    if (path === namesPath) plan.upToDate.set(path, before);
    else plan.apiChanges.push(...describeTypeChanges(reader, toUnixNewlines(before), content));
  }
}
