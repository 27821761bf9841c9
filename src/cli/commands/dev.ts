import { UsageError } from "../../common/errors.js";
import type { DataEntry } from "../../disk/data-files/data-entry.js";
import { readItemsToLoad } from "../../disk/data-files/load-records.js";
import { validateUrlOptions } from "../../sandbox/validate-url-options.js";
import { defineCommand, EXIT, type ExitCode } from "../command.js";
import { openInBrowser, runApp } from "../dev/launch-app.js";
import { LexiconReloader } from "../dev/lexicon-reloader.js";
import { confirmSideEffects, printLogEvent, printReadyBanner } from "../dev/terminal-messages.js";
import { parseNetworkFlags } from "../remote/network-options.js";
import { LEXICONS_HELP, LEXICONS_OPTION, parseIntegerFlag } from "../shared-options.js";

const DEFAULT_PORT = "2583";
const MAX_SAMPLES = 100_000;

export const command = defineCommand({
  help: `Run a sandbox: a PDS on this machine that knows your lexicons. It is not for production.

Usage: tsp-lexicon dev [patterns...] [options] [-- <command>]

It has pages with forms, three accounts, OAuth, Jetstream and Tap, and reloads when a source or a lexicon changes.
With a command, it runs that with PDS_URL, PLC_URL, JETSTREAM_URL and TAP_URL set, and ends with it.

Options:
  --port <n>         Default: ${DEFAULT_PORT}. 0 takes any that is free
  --samples <n>      Fill an empty sandbox with this many linked records of each type
  --load <file>      Store the records of a file that validate reads. May be repeated
  --server <url>     Forward your own methods to this server, and check the calls
  --webhook <url>    Post Tap's events to this address
  --database <url>   Keep the generated tables of this PostgreSQL database in step
  --yes, -y          With --database, do not ask before changing your own tables
  --open             Open its pages in your browser
  --memory           Keep no data
  --reset            Delete the data of earlier runs first
  --lexicons <dir>   ${LEXICONS_HELP}

Examples:
  tsp-lexicon dev --samples 10
  tsp-lexicon dev --webhook http://127.0.0.1:3000/api/webhook -- npm run dev
  tsp-lexicon dev --memory --port 0 -- npm test`,
  options: {
    port: { type: "string" },
    samples: { type: "string" },
    load: { type: "string", multiple: true },
    server: { type: "string" },
    webhook: { type: "string" },
    database: { type: "string" },
    yes: { type: "boolean", short: "y" },
    open: { type: "boolean" },
    memory: { type: "boolean" },
    reset: { type: "boolean" },
    ...LEXICONS_OPTION,
  },

  async run(operands, flags, args) {
    const appCommand = args.includes("--") ? args.slice(args.indexOf("--") + 1) : undefined;
    if (appCommand && !appCommand[0])
      throw new UsageError("Name a command after --, as in: tsp-lexicon dev -- npm run dev");
    if (flags.memory && flags.reset)
      throw new UsageError("--memory leaves the stored data alone, so it cannot go with --reset.");
    const options = {
      ...validateUrlOptions(flags, "--"),
      port: parseIntegerFlag("--port", flags.port ?? DEFAULT_PORT, 0, 65_535),
      samples: parseIntegerFlag("--samples", flags.samples ?? "0", 0, MAX_SAMPLES),
    };
    const reloader = new LexiconReloader(
      {
        patterns: operands.slice(0, operands.length - (appCommand?.length ?? 0)),
        folder: flags.lexicons,
      },
      flags.database !== undefined,
    );
    const [lexicons, loaded, { SandboxServer }] = await Promise.all([
      reloader.loadInitial(),
      flags.load && readItemsToLoad(flags.load, fetchRemoteEntries),
      import("../../sandbox/sandbox-server.js"),
    ]);
    const host = await SandboxServer.start({
      ...options,
      lexicons,
      loaded,
      root: flags.memory ? undefined : reloader.root,
      isReset: flags.reset,
      confirmSideEffects: flags.yes ? undefined : confirmSideEffects,
      allowsSideEffects: flags.yes,
      onLogEvent: printLogEvent,
    });
    try {
      const interrupted = appCommand ? undefined : waitForInterrupt();
      reloader.startWatching(host);
      printReadyBanner(host);
      if (flags.open) openInBrowser(host.context.url);
      return appCommand
        ? ((await runApp(appCommand, host.env)) as ExitCode)
        : ((await interrupted) ?? EXIT.success);
    } finally {
      await reloader.stop();
      await host.close();
    }
  },
});

async function* fetchRemoteEntries(uri: string): AsyncGenerator<DataEntry[]> {
  yield* (await import("../remote/fetch-records.js")).fetchEntries(uri, parseNetworkFlags({}));
}

function waitForInterrupt(): Promise<ExitCode> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
      process.once(signal, () => resolve(EXIT.success));
  });
}
