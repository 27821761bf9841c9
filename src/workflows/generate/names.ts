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

/** Makes a generator keep the names that the folder's output has, and add the record of them. */
export function keepingNames(
  generate: Generate,
  output: NamedOutput,
  index: LexiconIndex,
): Generate {
  const { target, folder } = output;
  const file = namesFileOf(target);
  const present = withUnixLines(readIfPresent(join(folder, file)) ?? "");
  const text = isMarked(target, file, present) ? present : undefined;
  const earlier =
    text === undefined
      ? namesInOutput(output, index)
      : parseNames(text, shownPath(join(folder, file)));
  return (input) => {
    const names = new NameRecord(earlier);
    const files = generate({ ...input, names });
    return files.set(file, printNames(target, names.given, text));
  };
}

function namesInOutput({ target, folder, reader }: NamedOutput, index: LexiconIndex): GivenNames {
  const names = new NameRecord();
  for (const { name, text } of generatedFilesIn(target, folder))
    reader.recoverNames(withUnixLines(text), name, names, index);
  return names.given;
}

export function reviewNames({ target, folder, reader }: NamedOutput, refresh: Refresh): void {
  const record = join(folder, namesFileOf(target));
  for (const [path, content] of refresh.writes) {
    const before = readIfPresent(path);
    if (before === undefined) continue;
    // What a merge or a person put in the record is carried over, so its backup needs no note.
    if (path === record) refresh.upToDate.set(path, before);
    else refresh.changes.push(...changesOfType(reader, withUnixLines(before), content));
  }
}
