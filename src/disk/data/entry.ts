import type { Item } from "../../data/envelopes.js";

/** What an input holds at one place: JSON that may be an envelope, a record, or a fault. */
export interface DataEntry {
  line?: number;
  uri?: string;
  value?: unknown;
  item?: Item;
  problem?: string;
  /** The CID of a record whose key is not known. */
  block?: string;
  /** In place of all that: why the input is only a part of what it describes. */
  partial?: string;
}
