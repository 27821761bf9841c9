import type { Item } from "../../data/envelopes.js";

/** What an input holds at one place: JSON that may be an envelope, a record, or a fault. */
export interface DataEntry {
  line?: number;
  uri?: string;
  value?: unknown;
  item?: Item;
  problem?: string;
}
