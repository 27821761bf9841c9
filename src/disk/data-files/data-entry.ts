import type { DataItem } from "../../data/unwrap-records.js";

/** One entry of an input: JSON that may be an envelope, a record, or an error. */
export interface DataEntry {
  line?: number;
  uri?: string;
  value?: unknown;
  item?: DataItem;
  error?: string;
  /** The CID of a record whose key is not known. */
  block?: string;
  /** Set instead of the other members, to explain why the input is only part of a repository. */
  partial?: string;
}
