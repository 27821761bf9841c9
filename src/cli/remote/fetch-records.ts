import { UserError } from "../../common/errors.js";
import { createItemFromUri } from "../../data/unwrap-records.js";
import type { DataEntry } from "../../disk/data-files/data-entry.js";
import { LexiconResolver } from "../../network/lexicon-resolver.js";
import type { NetworkSettings } from "../../network/settings.js";

/** Fetches one record, or a whole collection, from the account's PDS. */
export async function* fetchEntries(
  uri: string,
  settings: NetworkSettings,
): AsyncGenerator<DataEntry[]> {
  const { collection = "", rkey } = createItemFromUri(uri, undefined);
  const account = uri.split("/")[2] ?? "";
  const repository = await new LexiconResolver(settings).openRepository(account);
  const toEntry = (key: string, value: unknown): DataEntry => {
    const item = createItemFromUri(`at://${account}/${collection}/${key}`, value);
    return { uri: item.uri, item };
  };
  if (rkey === undefined) {
    for await (const page of repository.listPages(collection))
      yield [...page].map(([key, { value }]) => toEntry(key, value));
    return;
  }
  const found = await repository.getRecord(collection, rkey);
  if (!found) throw new UserError("There is no such record.");
  yield [toEntry(rkey, found.value)];
}
