import { isObject, objectAt } from "../common/json.js";

/** A value to check, with what its surroundings say of it. */
export interface Item {
  value: unknown;
  uri?: string;
  collection?: string;
  rkey?: string;
}

export function itemAt(uri: string, value: unknown): Item {
  const [, , , collection, rkey] = uri.split("/");
  return { value, uri, collection, rkey };
}

function fromResponse(response: unknown): Item | undefined {
  const isResponse =
    isObject(response) &&
    typeof response.uri === "string" &&
    response.uri.startsWith("at://") &&
    "value" in response;
  return isResponse ? itemAt(String(response.uri), response.value) : undefined;
}

/** The records in a `getRecord` or `listRecords` response or a Jetstream event; or else the value itself. */
export function unwrap(value: unknown): Item[] {
  if (!isObject(value) || value.$type !== undefined) return [{ value }];
  const single = fromResponse(value);
  if (single) return [single];
  const listed = Array.isArray(value.records) ? value.records.map(fromResponse) : [undefined];
  if (listed.every((item) => item !== undefined)) return listed;
  if (
    typeof value.did !== "string" ||
    !("time_us" in value || "commit" in value || /^(identity|account)$/.test(String(value.kind)))
  )
    return [{ value }];

  // Deletions, and changes to accounts, carry no record.
  const commit = objectAt(value, "commit");
  if (commit?.record === undefined) return [];
  return [
    itemAt(`at://${value.did}/${String(commit.collection)}/${String(commit.rkey)}`, commit.record),
  ];
}
