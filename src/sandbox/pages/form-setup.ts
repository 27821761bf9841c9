import type { Json } from "../../common/json.js";

/** What a page tells its script of the form that it is to build. */
export interface FormSetup {
  kind: "record" | "method";
  nsid: string;
  accounts: { handle: string; did: string }[];
  /** The handle to start with. */
  account: string;
  /** The record to edit. */
  stored?: { uri: string; cid: string; value: Record<string, Json> };
}

/** A record that a link can be made to. */
export interface Choice {
  uri: string;
  cid: string;
  label: string;
}

export interface MethodOutcome {
  status: number;
  body: string;
  breaches: string[];
}
