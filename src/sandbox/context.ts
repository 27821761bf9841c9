import type { Accounts } from "./accounts.js";
import type { Activity } from "./activity.js";
import type { Catalog } from "./catalog.js";
import type { Store } from "./repositories/store.js";

/** The state that all parts of a running sandbox share. */
export interface Context {
  /** `http://127.0.0.1:<port>` */
  url: string;
  accounts: Accounts;
  store: Store;
  activity: Activity;
  catalog: Catalog;
  /** The error that kept the latest edit of the lexicons from loading. */
  reloadError?: string;
  /** The URL of the user's own server. */
  server?: string;
  /** Aborted when the sandbox stops. */
  signal: AbortSignal;
}
