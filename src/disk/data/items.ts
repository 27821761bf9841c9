import { deserialize, serialize } from "node:v8";
import { describeError } from "../../common/describe-error.js";
import { UsageError, UserError } from "../../common/errors.js";
import { amount } from "../../common/text.js";
import { MAX_DATA_DEPTH } from "../../data/data-model.js";
import { itemAt, unwrap, type Item } from "../../data/envelopes.js";
import { statOf } from "../files.js";
import { entriesIn } from "./entries.js";
import type { DataEntry } from "./entry.js";
import { HEAP_LIMIT, heapAdvice, isHeapNearlyFull } from "./heap.js";
import { dataFilesIn, isCommitFile, uriOfUnpacked } from "./unpacked.js";

/** The files of data that an operand names. */
export function dataFilesOf(input: string): string[] {
  if (input === "-") return [input];
  if (!statOf(input)) throw new UsageError(`There is no file ${input}.`);
  if (statOf(input)?.isDirectory()) return dataFilesIn(input);
  // A shell's * takes it in with the collections.
  return isCommitFile(input) ? [] : [input];
}

/** Measured heap use while loading: for each record, and more for each commit, which a change of author starts. */
const HEAP_BYTES = { record: 1500, commit: 3200 };

/** A record of an input, and where in that it is. */
export class LoadedItem implements Item {
  readonly uri?: string;
  readonly collection?: string;
  readonly rkey?: string;
  readonly problem?: string;
  /** Buffers are outside the heap, where large records would not fit. */
  private readonly serialized?: Buffer;

  constructor(
    { value, uri, collection, rkey, problem }: Item,
    readonly place: string,
  ) {
    [this.uri, this.collection, this.rkey, this.problem] = [uri, collection, rkey, problem];
    try {
      if (!problem) this.serialized = Buffer.from(serialize(value));
    } catch {
      this.problem = `It nests more than the limit of ${MAX_DATA_DEPTH} deep.`;
    }
  }

  /** A new copy each time. */
  get value(): unknown {
    return this.serialized && (deserialize(this.serialized) as unknown);
  }
}

/** @param remote Reads an `at://` URI. */
export async function itemsToLoad(
  inputs: string[],
  remote?: (uri: string) => AsyncIterable<DataEntry[]>,
): Promise<LoadedItem[]> {
  const items: LoadedItem[] = [];
  let [heapNeeded, author] = [0, ""];
  const add = (item: LoadedItem): void => {
    const did = item.uri?.split("/")[2] ?? "";
    heapNeeded += HEAP_BYTES.record + (did === author ? 0 : HEAP_BYTES.commit);
    author = did;
    if (heapNeeded > HEAP_LIMIT * 0.8 || (items.length % 16 === 0 && isHeapNearlyFull()))
      throw new UserError(
        `The sandbox holds its records in memory, and only the first ${amount(items.length, "record")} would fit. Load fewer. ${heapAdvice()}`,
      );
    items.push(item);
  };
  const isRemote = (input: string): boolean => remote !== undefined && input.startsWith("at://");
  for (const input of inputs.flatMap((each) => (isRemote(each) ? each : dataFilesOf(each)))) {
    const address = isRemote(input) ? undefined : uriOfUnpacked(input);
    const before = items.length;
    try {
      for await (const batch of isRemote(input) && remote
        ? remote(input)
        : entriesIn(input, true, true)) {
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
            add(new LoadedItem(each, line ? `${input}:${line}` : (uri ?? input)));
        }
      }
      const added = items.slice(before);
      if (added.every(({ problem }) => problem))
        throw new UserError(added[0]?.problem ?? "It holds no record.");
    } catch (error) {
      throw new UserError(`Nothing was loaded. ${input}: ${describeError(error)}`);
    }
  }
  return items;
}
