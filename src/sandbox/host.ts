import { setMaxListeners } from "node:events";
import { UserError } from "../common/errors.js";
import { count, listSome } from "../common/text.js";
import type { LoadedItem } from "../disk/data/items.js";
import { Accounts } from "./accounts.js";
import { Activity, type Happening } from "./activity.js";
import { Catalog, type LoadedLexicons } from "./catalog.js";
import type { Context } from "./context.js";
import type { ConfirmSideEffects, PostgresMirror } from "./database/mirror.js";
import { feedWebhook } from "./events/webhook.js";
import { LoopbackServer } from "./http/server.js";
import { Logins } from "./login/logins.js";
import { openStore } from "./repositories/open-store.js";
import { RecordSurvey } from "./repositories/survey.js";
import { Writer } from "./repositories/writer.js";
import { createRouter } from "./routes.js";
import { SandboxFolder } from "./storage/data-folder.js";
import { XrpcError } from "./xrpc-error.js";
import type { Services } from "./xrpc/method.js";

export interface HostOptions {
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
  onHappening?(event: Happening): void;
}

/** A running sandbox. Both `tsp-lexicon dev` and `startSandbox` use it. */
export class Host {
  private closing?: Promise<void>;

  private constructor(
    readonly services: Services,
    private readonly stop: () => Promise<void>,
  ) {}

  static async start(options: HostOptions): Promise<Host> {
    const folder =
      options.root === undefined
        ? undefined
        : await SandboxFolder.open(options.root, options.isReset ?? false);
    const stopController = new AbortController();
    setMaxListeners(0, stopController.signal);
    let server: LoopbackServer | undefined;
    let writer: Writer | undefined;
    let mirror: PostgresMirror | undefined;
    const stop = async (): Promise<void> => {
      stopController.abort();
      await server?.close();
      await writer?.finished();
      await mirror?.close();
      folder?.close();
    };
    try {
      const accounts = await Accounts.create();
      const activity = new Activity();
      const catalog = new Catalog(options.lexicons);
      if (options.onHappening) activity.listeners.add(options.onHappening);
      const store = await openStore(accounts, activity, folder);
      server = await LoopbackServer.listen(options.port);
      const context: Context = {
        url: server.url,
        accounts,
        store,
        activity,
        catalog,
        server: options.server,
        signal: stopController.signal,
      };
      writer = new Writer(context);
      const services = {
        context,
        logins: new Logins(context),
        writer,
        scanner: new RecordSurvey(context),
      };
      warnAboutMissingRefs(context);
      const prepare = async (): Promise<void> => {
        await addInitialData(services, options);
        if (options.database) {
          const { PostgresMirror } = await import("./database/mirror.js");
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
      if (webhook) activity.runInBackground("The webhook", () => feedWebhook(context, webhook));
      return new Host(services, stop);
    } catch (error) {
      await stop();
      throw error instanceof XrpcError ? new UserError(error.message) : error;
    }
  }

  get context(): Context {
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
    const catalog = new Catalog(lexicons);
    context.catalog = catalog;
    warnAboutMissingRefs(context, previous);
    context.activity.runInBackground("Checking the stored records", async () => {
      await scanner.catchUp();
      const invalid = scanner.failing();
      if (invalid.length === 0 || catalog !== context.catalog || context.signal.aborted) return;
      const collections = listSome([...new Set(invalid.map(({ collection }) => collection))], 3);
      context.activity.tell(
        "warning",
        `${count(invalid.length, "stored record")} of ${collections} no longer ${invalid.length === 1 ? "passes" : "pass"}. See why at ${context.url}/`,
      );
    });
  }

  /** Sets or clears the error that kept the latest edit from loading. The pages show it. */
  setFault(reloadError: string | undefined): void {
    this.context.reloadError = reloadError;
  }

  close(): Promise<void> {
    return (this.closing ??= this.stop());
  }
}

async function addInitialData(
  { context, writer }: Services,
  { samples, loaded }: HostOptions,
): Promise<void> {
  const { accounts, store } = context;
  for (const account of accounts.all)
    if (!store.repositoryOf(account.did).head) await writer.write(account, []);
  if (samples) {
    const { fillWithSamples } = await import("./repositories/seeding.js");
    await fillWithSamples(context, writer, samples);
  }
  if (loaded) {
    const { RecordLoader } = await import("./repositories/loading.js");
    await new RecordLoader(context, writer).load(loaded);
  }
  // The caller still references the array, so it is emptied to free the memory.
  loaded?.splice(0);
}

function warnAboutMissingRefs({ catalog, activity }: Context, previous?: Catalog): void {
  const missing = catalog.missingRefs.filter((ref) => !previous?.missingRefs.includes(ref));
  if (missing.length > 0)
    activity.tell(
      "warning",
      `What refers to ${listSome(missing)} is not checked, since that was not found. Define it, or run tsp-lexicon pull.`,
    );
}
