import { setMaxListeners } from "node:events";
import { UserError } from "../common/errors.js";
import { count, listSome } from "../common/text.js";
import type { LoadedItem } from "../disk/data/items.js";
import { Accounts } from "./accounts.js";
import { Activity, type Happening } from "./activity.js";
import { Catalog, type LoadedLexicons } from "./catalog.js";
import type { Context } from "./context.js";
import type { ConfirmSideEffects, Mirror } from "./database/mirror.js";
import { feedWebhook } from "./events/webhook.js";
import { LoopbackServer } from "./http/server.js";
import { Logins } from "./login/logins.js";
import { openStore } from "./repositories/open-store.js";
import { RecordSurvey } from "./repositories/survey.js";
import { Writer } from "./repositories/writer.js";
import { routesFor } from "./routes.js";
import { SandboxFolder } from "./storage/data-folder.js";
import { XrpcError } from "./xrpc-error.js";
import type { Services } from "./xrpc/method.js";

export interface HostOptions {
  lexicons: LoadedLexicons;
  port: number;
  /** The folder whose `.tsp-lexicon` keeps the data. With none, nothing is kept. */
  root?: string;
  isReset?: boolean;
  samples?: number;
  loaded?: LoadedItem[];
  server?: string;
  webhook?: string;
  /** The address of a PostgreSQL database, for the `tables` of the lexicons. */
  database?: string;
  /** Asked before the start changes rows of the user's own tables, as through a foreign key. By default it may not. */
  confirmSideEffects?: ConfirmSideEffects;
  /** Allows those changes without asking, also after the start. */
  allowsSideEffects?: boolean;
  onHappening?(happening: Happening): void;
}

/** A running sandbox, for the command and for the exported function. */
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
    const stopping = new AbortController();
    setMaxListeners(0, stopping.signal);
    let server: LoopbackServer | undefined;
    let writer: Writer | undefined;
    let mirror: Mirror | undefined;
    const stop = async (): Promise<void> => {
      stopping.abort();
      await server?.close();
      await writer?.finished();
      await mirror?.close();
      folder?.close();
    };
    try {
      const [accounts, activity, catalog] = [
        await Accounts.create(),
        new Activity(),
        new Catalog(options.lexicons),
      ];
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
        signal: stopping.signal,
      };
      const services = {
        context,
        logins: new Logins(context),
        writer: (writer = new Writer(context)),
        survey: new RecordSurvey(context),
      };
      warnOfMissing(context);
      const prepare = async (): Promise<void> => {
        await fill(services, options);
        if (options.database) {
          const { Mirror } = await import("./database/mirror.js");
          mirror = new Mirror(context, options.database, options.allowsSideEffects ?? false);
          await mirror.check(options.isReset ?? false, options.confirmSideEffects);
        }
        // Until here a reset has changed only what is in memory, so a failed start loses nothing.
        folder?.finishReset();
      };
      const prepared = prepare();
      server.serve(context, routesFor(services), prepared);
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

  /** What an app needs to find the sandbox. */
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
    const { context, survey } = this.services;
    const before = context.catalog;
    const catalog = (context.catalog = new Catalog(lexicons));
    warnOfMissing(context, before);
    context.activity.runInBackground("Checking the stored records", async () => {
      await survey.catchUp();
      const failing = survey.failing();
      if (failing.length === 0 || catalog !== context.catalog || context.signal.aborted) return;
      const collections = listSome([...new Set(failing.map(({ collection }) => collection))], 3);
      context.activity.tell(
        "warning",
        `${count(failing.length, "stored record")} of ${collections} no longer ${failing.length === 1 ? "passes" : "pass"}. See why at ${context.url}/`,
      );
    });
  }

  /** Why the latest edit is not what is running, if it is not. */
  setFault(fault: string | undefined): void {
    this.context.fault = fault;
  }

  close(): Promise<void> {
    return (this.closing ??= this.stop());
  }
}

async function fill(
  { context, writer }: Services,
  { samples, loaded }: HostOptions,
): Promise<void> {
  const { accounts, store } = context;
  for (const account of accounts.all)
    if (!store.repositoryOf(account.did).head) await writer.write(account, []);
  if (samples)
    await (await import("./repositories/seeding.js")).fillWithSamples(context, writer, samples);
  if (loaded)
    await new (await import("./repositories/loading.js")).Loader(context, writer).load(loaded);
  // The caller still holds the list, and its memory is needed.
  loaded?.splice(0);
}

function warnOfMissing({ catalog, activity }: Context, before?: Catalog): void {
  const missing = catalog.missingRefs.filter((ref) => !before?.missingRefs.includes(ref));
  if (missing.length > 0)
    activity.tell(
      "warning",
      `What refers to ${listSome(missing)} is not checked, since that was not found. Define it, or run tsp-lexicon pull.`,
    );
}
