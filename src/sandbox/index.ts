import { UserError } from "../common/errors.js";
import { readItemsToLoad } from "../disk/data-files/load-records.js";
import { requireInventory } from "../project/inventory/load-inventory.js";
import { ProjectLexicons } from "../project/inventory/project-lexicons.js";
import { openProject } from "../project/project.js";
import { PASSWORD } from "./accounts.js";
import { SandboxServer } from "./sandbox-server.js";
import { validateUrlOptions } from "./validate-url-options.js";

export interface SandboxOptions {
  /** The folder of Lexicon JSON. Defaults to the last build of the project that contains the working directory. */
  lexicons?: string;
  /** The lexicons that get samples, such as `com.example.*`. Defaults to your own. */
  patterns?: string[];
  /** Defaults to any free port. */
  port?: number;
  /** How many linked records of each type to start with. */
  samples?: number;
  /** Files or folders of records to start with, in any form that `validate` reads. */
  load?: string[];
  /** Your own server, which your methods are forwarded to. */
  server?: string;
  /** Where to post Tap's events. */
  webhook?: string;
  /** Called with each line that `tsp-lexicon dev` would print. */
  onLog?: (line: string) => void;
}

export interface SandboxAccount {
  did: `did:plc:${string}`;
  handle: `${string}.test`;
  password: string;
}

/** Can be passed directly to the clients of `@atproto/lex` and `@atproto/api`. */
export interface SandboxSession {
  did: `did:plc:${string}`;
  handle: `${string}.test`;
  accessJwt: string;
  refreshJwt: string;
  /** Calls a path of the sandbox, such as `/xrpc/…`, as this account. */
  fetchHandler: (path: string, init?: RequestInit) => Promise<Response>;
}

export interface Sandbox {
  /** `http://127.0.0.1:<port>` */
  url: string;
  env: { PDS_URL: string; PLC_URL: string; JETSTREAM_URL: string; TAP_URL: string };
  accounts: SandboxAccount[];
  /**
   * Creates a session without a browser.
   * @param handle Defaults to `alice.test`.
   * @param options With a `scope`, the session has only the permissions of an OAuth login with that scope.
   */
  login(handle?: string, options?: { scope?: string }): Promise<SandboxSession>;
  close(): Promise<void>;
}

/** Starts a PDS on loopback that knows your lexicons. It keeps no data, so tests can each have their own. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { onLog = (): void => {}, port = 0, samples, load } = options;
  for (const [name, value] of Object.entries({ port, samples }))
    if (value !== undefined && !(Number.isInteger(value) && value >= 0))
      throw new UserError(`${name} needs a whole number.`);
  const project = openProject({
    folder: options.lexicons,
    patterns: [options.patterns ?? []].flat(),
  });
  const lexicons = new ProjectLexicons(
    await requireInventory(project, "the option lexicons"),
    onLog,
  );
  const server = await SandboxServer.start({
    ...validateUrlOptions({ server: options.server, webhook: options.webhook }, ""),
    lexicons: lexicons.getSandboxLexicons(),
    port,
    samples,
    loaded: load && (await readItemsToLoad([load].flat())),
    onLogEvent: ({ text }) => onLog(text),
  });
  const { url, accounts } = server.context;
  const { logins } = server.services;
  return {
    url,
    env: server.env,
    accounts: accounts.all.map(
      ({ did, handle }) => ({ did, handle, password: PASSWORD }) as SandboxAccount,
    ),
    async login(handle = "alice.test", { scope } = {}) {
      const account = accounts.find(handle);
      if (!account)
        throw new UserError(`The sandbox has no account ${handle}. It has ${accounts.handleList}.`);
      const tokens = await logins.passwords.issueTokens(
        { account, granted: scope === undefined ? undefined : logins.expandScope(scope) },
        "90d",
      );
      const fetchHandler: SandboxSession["fetchHandler"] = (path, init) => {
        const headers = new Headers(init?.headers);
        if (!headers.has("authorization"))
          headers.set("authorization", `Bearer ${tokens.accessJwt}`);
        return fetch(new URL(path, url), { ...init, headers });
      };
      return {
        did: account.did,
        handle: account.handle,
        ...tokens,
        fetchHandler,
      } as SandboxSession;
    },
    close: () => server.close(),
  };
}
