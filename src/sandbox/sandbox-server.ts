import { setMaxListeners } from "node:events";
import { UserError } from "../common/errors.js";
import { formatTruncatedList, pluralize } from "../common/text.js";
import type { LoadedItem } from "../disk/data-files/load-records.js";
import { Accounts } from "./accounts.js";
import { ActivityLog, type LogEvent } from "./activity-log.js";
import type { SandboxContext } from "./context.js";
import type { ConfirmSideEffects, PostgresMirror } from "./database/postgres-mirror.js";
import { deliverToWebhook } from "./events/webhook.js";
import { LoopbackServer } from "./http/server.js";
import { LexiconCatalog, type LoadedLexicons } from "./lexicon-catalog.js";
import { Authenticator } from "./login/authenticator.js";
import { openStore } from "./repositories/open-store.js";
import { RecordScanner } from "./repositories/record-scanner.js";
import { RecordWriter } from "./repositories/record-writer.js";
import { createRouter } from "./routes.js";
import { DataFolder } from "./storage/data-folder.js";
import { XrpcError } from "./xrpc-error.js";
import type { Services } from "./xrpc/define-method.js";

export interface SandboxServerOptions {
  lexicons: LoadedLexicons;
  port: number;
  /** Data is stored in this folder's `.tsp-lexicon`. If it is undefined, data is kept only in memory. */
  root?: string;
  isReset?: boolean;
  samples?: number;
  loaded?: LoadedItem[];
  server?: string;
  webhook?: string;
  /** The URL of a PostgreSQL database in which to fill the lexicons' `tables`. */
  database?: string;
  /** Called before start-up changes rows of the user's own tables, as through a foreign key. Without it, they are not changed. */
  confirmSideEffects?: ConfirmSideEffects;
  /** Allows those changes without asking, also after the start. */
  allowsSideEffects?: boolean;
  onLogEvent?(event: LogEvent): void;
}

/** A running sandbox. Both `tsp-lexicon dev` and `startSandbox` use it. */
export class SandboxServer {
  private closing?: Promise<void>;

  private constructor(
    readonly services: Services,
    private readonly stop: () => Promise<void>,
  ) {}

  static async start(options: SandboxServerOptions): Promise<SandboxServer> {
    const folder =
      options.root === undefined
        ? undefined
        : await DataFolder.open(options.root, options.isReset ?? false);
    const stopController = new AbortController();
    setMaxListeners(0, stopController.signal);
    let server: LoopbackServer | undefined;
    let writer: RecordWriter | undefined;
    let mirror: PostgresMirror | undefined;
    const stop = async (): Promise<void> => {
      stopController.abort();
      await server?.close();
      await writer?.waitUntilIdle();
      await mirror?.close();
      folder?.close();
    };
    try {
      const accounts = await Accounts.create();
      const activity = new ActivityLog();
      const catalog = new LexiconCatalog(options.lexicons);
      if (options.onLogEvent) activity.listeners.add(options.onLogEvent);
      const store = await openStore(accounts, activity, folder);
      server = await LoopbackServer.listen(options.port);
      const context: SandboxContext = {
        url: server.url,
        accounts,
        store,
        activity,
        catalog,
        server: options.server,
        signal: stopController.signal,
      };
      writer = new RecordWriter(context);
      const services = {
        context,
        logins: new Authenticator(context),
        writer,
        scanner: new RecordScanner(context),
      };
      warnAboutMissingRefs(context);
      const prepare = async (): Promise<void> => {
        await addInitialData(services, options);
        if (options.database) {
          const { PostgresMirror } = await import("./database/postgres-mirror.js");
          mirror = new PostgresMirror(
            context,
            options.database,
            options.allowsSideEffects ?? false,
          );
          await mirror.check(options.isReset ?? false, options.confirmSideEffects);
        }
        // Until here a reset has changed only what is in memory, so a failed start loses nothing.
        folder?.finishReset();
      };
      const prepared = prepare();
      server.serve(context, createRouter(services), prepared);
      await prepared;
      await mirror?.start();
      const { webhook } = options;
      if (webhook)
        activity.runInBackground("The webhook", () => deliverToWebhook(context, webhook));
      return new SandboxServer(services, stop);
    } catch (error) {
      await stop();
      throw error instanceof XrpcError ? new UserError(error.message) : error;
    }
  }

  get context(): SandboxContext {
    return this.services.context;
  }

  /** The environment variables that point an app at the sandbox. */
  get env(): Record<"PDS_URL" | "PLC_URL" | "JETSTREAM_URL" | "TAP_URL", string> {
    const { url } = this.context;
    return {
      PDS_URL: url,
      PLC_URL: url,
      JETSTREAM_URL: `${url.replace("http", "ws")}/subscribe`,
      TAP_URL: url,
    };
  }

  reload(lexicons: LoadedLexicons): void {
    const { context, scanner } = this.services;
    const previous = context.catalog;
    const catalog = new LexiconCatalog(lexicons);
    context.catalog = catalog;
    warnAboutMissingRefs(context, previous);
    context.activity.runInBackground("Checking the stored records", async () => {
      await scanner.catchUp();
      const invalid = scanner.getInvalidRecords();
      if (invalid.length === 0 || catalog !== context.catalog || context.signal.aborted) return;
      const collections = formatTruncatedList(
        [...new Set(invalid.map(({ collection }) => collection))],
        3,
      );
      context.activity.log(
        "warning",
        `${pluralize(invalid.length, "stored record")} of ${collections} no longer ${invalid.length === 1 ? "passes" : "pass"}. See why at ${context.url}/`,
      );
    });
  }

  /** Sets or clears the error that kept the latest edit from loading. The pages show it. */
  setReloadError(reloadError: string | undefined): void {
    this.context.reloadError = reloadError;
  }

  close(): Promise<void> {
    return (this.closing ??= this.stop());
  }
}

async function addInitialData(
  { context, writer }: Services,
  { samples, loaded }: SandboxServerOptions,
): Promise<void> {
  const { accounts, store } = context;
  for (const account of accounts.all)
    if (!store.getRepository(account.did).head) await writer.write(account, []);
  if (samples) {
    const { fillWithSamples } = await import("./repositories/sample-records.js");
    await fillWithSamples(context, writer, samples);
  }
  if (loaded) {
    const { RecordLoader } = await import("./repositories/record-loader.js");
    await new RecordLoader(context, writer).load(loaded);
  }
  // The caller still references the array, so it is emptied to free the memory.
  loaded?.splice(0);
}

function warnAboutMissingRefs(
  { catalog, activity }: SandboxContext,
  previous?: LexiconCatalog,
): void {
  const missing = catalog.missingRefs.filter((ref) => !previous?.missingRefs.includes(ref));
  if (missing.length > 0)
    activity.log(
      "warning",
      `What refers to ${formatTruncatedList(missing)} is not checked, since that was not found. Define it, or run tsp-lexicon pull.`,
    );
}
