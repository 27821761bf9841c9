import type { Accounts } from "./accounts.js";
import type { ActivityLog } from "./activity-log.js";
import type { LexiconCatalog } from "./lexicon-catalog.js";
import type { Store } from "./repositories/store.js";

/** The state that all parts of a running sandbox share. */
export interface SandboxContext {
  /** `http://127.0.0.1:<port>` */
  url: string;
  accounts: Accounts;
  store: Store;
  activity: ActivityLog;
  catalog: LexiconCatalog;
  /** The error that kept the latest edit of the lexicons from loading. */
  reloadError?: string;
  /** The URL of the user's own server. */
  server?: string;
  /** Aborted when the sandbox stops. */
  signal: AbortSignal;
}
