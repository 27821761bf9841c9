import type { Json } from "../../common/json.js";

/** The data that the browser script needs to build a page's form. */
export interface FormSetup {
  kind: "record" | "method";
  nsid: string;
  accounts: { handle: string; did: string }[];
  /** The handle that is selected at first. */
  account: string;
  /** The record to edit. */
  stored?: { uri: string; cid: string; value: Record<string, Json> };
}

/** A record that the link picker offers. */
export interface LinkChoice {
  uri: string;
  cid: string;
  label: string;
}

export interface MethodResult {
  status: number;
  body: string;
  breaches: string[];
}
