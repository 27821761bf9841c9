import type { Accounts } from "./accounts.js";
import type { Activity } from "./activity.js";
import type { Catalog } from "./catalog.js";
import type { Store } from "./repositories/store.js";

/** What the parts of a running sandbox share. */
export interface Context {
  /** `http://127.0.0.1:<port>` */
  url: string;
  accounts: Accounts;
  store: Store;
  activity: Activity;
  catalog: Catalog;
  /** Why the catalog is not the latest version. */
  fault?: string;
  /** The user's own server. */
  server?: string;
  /** Ends whatever is waiting, when the sandbox stops. */
  signal: AbortSignal;
}
