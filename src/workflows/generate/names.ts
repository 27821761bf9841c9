import { join } from "node:path";
import type { TargetName } from "../../common/target-options.js";
import { withUnixLines } from "../../common/text.js";
import { readIfPresent } from "../../disk/files.js";
import { shownPath } from "../../disk/read.js";
import type { Generate } from "../../generators/generator.js";
import { namesFileOf, parseNames, printNames } from "../../generators/names/file.js";
import { changesOfType, type OutputReader } from "../../generators/names/output-reader.js";
import { NameRecord, type GivenNames } from "../../generators/names/record.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { generatedFilesIn, isMarked, type Refresh } from "./folder.js";

export interface NamedOutput {
  target: TargetName;
  folder: string;
  reader: OutputReader;
}

/** Wraps a generator so that it reuses the names in the existing output, and also writes the file that records them. */
export function keepingNames(
  generate: Generate,
  output: NamedOutput,
  index: LexiconIndex,
): Generate {
  const { target, folder } = output;
  const file = namesFileOf(target);
  const existing = withUnixLines(readIfPresent(join(folder, file)) ?? "");
  const text = isMarked(target, file, existing) ? existing : undefined;
  const previousNames =
    text === undefined
      ? recoverNamesFromOutput(output, index)
      : parseNames(text, shownPath(join(folder, file)));
  return (input) => {
    const names = new NameRecord(previousNames);
    const files = generate({ ...input, names });
    return files.set(file, printNames(target, names.given, text));
  };
}

function recoverNamesFromOutput(
  { target, folder, reader }: NamedOutput,
  index: LexiconIndex,
): GivenNames {
  const names = new NameRecord();
  for (const { name, text } of generatedFilesIn(target, folder))
    reader.recoverNames(withUnixLines(text), name, names, index);
  return names.given;
}

export function reviewNames({ target, folder, reader }: NamedOutput, plan: Refresh): void {
  const namesPath = join(folder, namesFileOf(target));
  for (const [path, content] of plan.writes) {
    const before = readIfPresent(path);
    if (before === undefined) continue;
    // Edits and merges in the names file are carried over, so its backup needs no message.
    if (path === namesPath) plan.upToDate.set(path, before);
    else plan.changes.push(...changesOfType(reader, withUnixLines(before), content));
  }
}
