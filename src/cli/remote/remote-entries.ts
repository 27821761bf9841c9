import { UserError } from "../../common/errors.js";
import { itemAt } from "../../data/envelopes.js";
import type { DataEntry } from "../../disk/data/entry.js";
import { Resolver } from "../../network/resolver.js";
import type { Settings } from "../../network/settings.js";

/** Fetches one record, or a whole collection, from the account's PDS. */
export async function* entriesAt(uri: string, settings: Settings): AsyncGenerator<DataEntry[]> {
  const { collection = "", rkey } = itemAt(uri, undefined);
  const account = uri.split("/")[2] ?? "";
  const repository = await new Resolver(settings).repository(account);
  const toEntry = (key: string, value: unknown): DataEntry => {
    const item = itemAt(`at://${account}/${collection}/${key}`, value);
    return { uri: item.uri, item };
  };
  if (rkey === undefined) {
    for await (const page of repository.pages(collection))
      yield [...page].map(([key, { value }]) => toEntry(key, value));
    return;
  }
  const found = await repository.get(collection, rkey);
  if (!found) throw new UserError("There is no such record.");
  yield [toEntry(rkey, found.value)];
}
