import { Failure, UsageError } from "../../common/failure.js";
import { itemAt, unwrap, type Item } from "../../data/envelopes.js";
import { causeOf } from "../errors.js";
import { statOf } from "../files.js";
import { entriesIn } from "./entries.js";
import type { DataEntry } from "./entry.js";
import { dataFilesIn, isCommitFile, uriOfUnpacked } from "./unpacked.js";

/** The files of data that an operand names. */
export function dataFilesOf(input: string): string[] {
  if (input === "-") return [input];
  if (!statOf(input)) throw new UsageError(`There is no file ${input}.`);
  if (statOf(input)?.isDirectory()) return dataFilesIn(input);
  // A shell's * takes it in with the collections.
  return isCommitFile(input) ? [] : [input];
}

/** A record of an input, and where in that it is. */
export interface LoadedItem extends Item {
  place: string;
}

/** @param remote Reads an `at://` URI. */
export async function itemsToLoad(
  inputs: string[],
  remote?: (uri: string) => AsyncIterable<DataEntry[]>,
): Promise<LoadedItem[]> {
  const items: LoadedItem[] = [];
  const isRemote = (input: string): boolean => remote !== undefined && input.startsWith("at://");
  for (const input of inputs.flatMap((each) => (isRemote(each) ? each : dataFilesOf(each)))) {
    const address = isRemote(input) ? undefined : uriOfUnpacked(input);
    const before = items.length;
    try {
      for await (const batch of isRemote(input) && remote
        ? remote(input)
        : entriesIn(input, true)) {
        for (const { line, uri, value, item, problem, partial } of batch) {
          const found = problem
            ? [{ value: undefined, problem }]
            : partial
              ? []
              : item
                ? [item]
                : address
                  ? [itemAt(address, value)]
                  : unwrap(value);
          for (const each of found)
            items.push({ ...each, place: line ? `${input}:${line}` : (uri ?? input) });
        }
      }
      const added = items.slice(before);
      if (added.every(({ problem }) => problem))
        throw new Failure(added[0]?.problem ?? "It holds no record.");
    } catch (error) {
      throw new Failure(`Nothing was loaded. ${input}: ${causeOf(error)}`);
    }
  }
  return items;
}
