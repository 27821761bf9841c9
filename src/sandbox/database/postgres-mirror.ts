import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { UserError } from "../../common/errors.js";
import type { SandboxContext } from "../context.js";
import type { LexiconCatalog } from "../lexicon-catalog.js";
import { describeForeignRows, previewSideEffects } from "./preview-side-effects.js";
import { TableSync, type TableDiff } from "./table-sync.js";

const TIMES_MS = {
  connect: 5000,
  query: 120_000,
  retry: 1000,
  schemaRetry: 5000,
  poll: 50,
  recount: 3000,
  handover: 2000,
  lastWrites: 5000,
};
/** The SQLSTATE codes for a wrong login or database name, which retrying will not fix. */
const BAD_LOGIN_OR_DATABASE = /^(28|3D000)/;
const LOCK_NOT_AVAILABLE = "55P03";

/** Receives one line for each change. It throws to cancel the start. */
export type ConfirmSideEffects = (changes: string[]) => Promise<void>;

/** Keeps PostgreSQL in sync with the sandbox. Each connection starts by comparing everything, so nothing is missed. */
export class PostgresMirror {
  private client?: pg.Client;
  private catalog?: LexiconCatalog;
  private appliedChanges = -1;
  private nextSchemaRetry = Infinity;
  private nextRecount = 0;
  private countMismatches = "";
  /** Includes collections whose lexicon was removed after the start, because their tables remain. */
  private readonly collections = new Set<string>();
  private lastError = "";
  /** The changes that the user confirmed at the start. They apply to the first comparison only. */
  private confirmed?: string;
  /** The changes that were last held back, so that they are reported once. */
  private withheld?: string;
  private startError?: unknown;
  private polling?: Promise<void>;

  constructor(
    private readonly context: SandboxContext,
    private readonly url: string,
    private readonly allowsSideEffects: boolean,
  ) {}

  /**
   * Changes nothing. Throws if the address is wrong, or if the user does not want what the start would do.
   * @param mustWork Also throw if the database is down, or its tables cannot be created or written.
   */
  async check(mustWork: boolean, confirm?: ConfirmSideEffects): Promise<void> {
    let changes: string[] = [];
    try {
      const client = (this.client = await this.connect());
      const tables = this.createTableSync(client);
      if (mustWork) await tables.assertWritable();
      changes = await this.getChangesToConfirm(client, tables, await tables.diff());
    } catch (error) {
      this.disconnect();
      if (
        mustWork ||
        error instanceof UserError ||
        (error instanceof pg.DatabaseError && BAD_LOGIN_OR_DATABASE.test(error.code ?? ""))
      )
        throw new UserError(`${this.formatError(error)} Check --database.`);
      this.startError = error;
    }
    if (changes.length === 0 || !confirm) return;
    await confirm(changes);
    this.confirmed = changes.join("\n");
  }

  /** Resolves once the tables are filled, or the database has turned out to be down. */
  async start(): Promise<void> {
    const isDown = this.startError && !(this.startError instanceof pg.DatabaseError);
    this.report(isDown ? this.startError : await this.sync());
    this.polling = this.pollUntilStopped();
    this.context.activity.runInBackground("Updating the database", async () => this.polling);
  }

  private async pollUntilStopped(): Promise<void> {
    const { signal } = this.context;
    for (;;) {
      const delay = this.client ? TIMES_MS.poll : TIMES_MS.retry;
      const isRunning = await sleep(delay, true, { signal }).catch(() => false);
      if (!isRunning) break;
      this.report(await this.sync());
    }
    if (this.client) await this.sync();
  }

  /** Call this after the sandbox has stopped. It waits briefly for the last writes. */
  async close(): Promise<void> {
    await Promise.race([
      this.polling?.catch(() => {}),
      sleep(TIMES_MS.lastWrites, undefined, { ref: false }),
    ]);
    this.disconnect();
  }

  /** Returns the error, if there is one. */
  private async sync(): Promise<unknown> {
    try {
      const client = (this.client ??= await this.connect());
      const { catalog, store } = this.context;
      const { length } = store.history.changes;
      const tables = this.createTableSync(client);
      if (catalog !== this.catalog || Date.now() > this.nextSchemaRetry) {
        const isCurrent = await this.runSchema(client, catalog);
        if (isCurrent || catalog !== this.catalog) await this.compareAll(client, tables);
        this.catalog = catalog;
      }
      if (this.appliedChanges >= 0)
        await tables.apply(store.history.changes.slice(this.appliedChanges, length));
      this.appliedChanges = length;
      if (Date.now() > this.nextRecount && length === store.history.changes.length)
        await this.recount(client, tables);
      return undefined;
    } catch (error) {
      this.disconnect();
      return error;
    }
  }

  private createTableSync(client: pg.Client): TableSync {
    for (const each of this.context.catalog.lexicons.tables?.collections ?? [])
      this.collections.add(each);
    return new TableSync(client, this.context, [...this.collections]);
  }

  /** Empty unless removing the rows that the sandbox never wrote would change other rows too. */
  private async getChangesToConfirm(
    client: pg.Client,
    tables: TableSync,
    differences: TableDiff[],
  ): Promise<string[]> {
    const effects = await previewSideEffects(client, tables, differences);
    return effects.length > 0 ? [...describeForeignRows(differences), ...effects] : [];
  }

  private async compareAll(client: pg.Client, tables: TableSync): Promise<void> {
    const { activity } = this.context;
    const differences = await tables.diff();
    const changes = await this.getChangesToConfirm(client, tables, differences);
    const summary = changes.join("\n");
    const isAllowed = !summary || this.allowsSideEffects || summary === this.confirmed;
    // The app may be using the terminal by now, so there is no prompt after the start.
    if (!isAllowed && summary !== this.withheld)
      activity.log(
        "warning",
        `The database has rows that this sandbox never wrote. They were kept, because these changes need your confirmation: ${changes.join(" ")} Restart the sandbox to be asked, or add --yes.`,
      );
    if (isAllowed && summary !== this.confirmed)
      for (const line of summary ? changes : describeForeignRows(differences))
        activity.log("info", line);
    this.confirmed = undefined;
    this.withheld = summary;
    // Foreign rows go first, in the order of the preview, since a cascade may remove rows that have to be restored.
    if (isAllowed)
      for (const { table, toDelete, toOverwrite } of differences)
        await tables.syncRows(table, [...toDelete, ...toOverwrite]);
    const remaining = summary && isAllowed ? await tables.diff() : differences;
    for (const { table, behind } of remaining) await tables.syncRows(table, behind);
  }

  /** Detects a TRUNCATE, or rows that were deleted by hand. */
  private async recount(client: pg.Client, tables: TableSync): Promise<void> {
    const mismatches = await tables.getCountMismatches();
    if (mismatches !== "" && mismatches !== this.countMismatches)
      await this.compareAll(client, tables);
    this.countMismatches = mismatches && (await tables.getCountMismatches());
    this.nextRecount = Date.now() + TIMES_MS.recount;
  }

  private async connect(): Promise<pg.Client> {
    const client = new pg.Client({
      connectionString: this.url,
      application_name: "tsp-lexicon dev",
      connectionTimeoutMillis: TIMES_MS.connect,
      query_timeout: TIMES_MS.query,
      keepAlive: true,
    });
    client.on("error", (error) => {
      if (this.client !== client) return;
      this.disconnect();
      this.report(error);
    });
    try {
      await client.connect();
      // Two sandboxes would delete each other's rows.
      await client.query(
        `BEGIN; SET LOCAL lock_timeout = ${TIMES_MS.handover}; SELECT pg_advisory_lock(hashtext('tsp-lexicon dev ' || current_schema())); COMMIT`,
      );
    } catch (error) {
      void client.end().catch(() => {});
      const isLocked = error instanceof pg.DatabaseError && error.code === LOCK_NOT_AVAILABLE;
      throw isLocked
        ? new UserError("another sandbox fills it. Stop that one, or use another database")
        : error;
    }
    return client;
  }

  /** Returns false if one of the user's objects blocks the schema. The existing tables are then still filled. */
  private async runSchema(client: pg.Client, { lexicons }: LexiconCatalog): Promise<boolean> {
    try {
      await client.query(lexicons.tables?.schema ?? "");
      this.nextSchemaRetry = Infinity;
      return true;
    } catch (error) {
      if (!(error instanceof pg.DatabaseError) || /^(08|57)/.test(error.code ?? "")) throw error;
      this.nextSchemaRetry = Date.now() + TIMES_MS.schemaRetry;
      this.setStatus(
        `The schema did not run, and is tried again every few seconds. ${this.formatError(error)} ${error.hint?.replace("run this again", "wait for the next try") ?? ""}`.trim(),
      );
      return false;
    }
  }

  private disconnect(): void {
    void this.client?.end().catch(() => {});
    this.client = undefined;
    this.catalog = undefined;
    this.appliedChanges = -1;
  }

  private report(error: unknown): void {
    if (error) this.setStatus(`${this.formatError(error)} Its tables catch up once it is back.`);
    else if (this.nextSchemaRetry === Infinity) this.setStatus("");
  }

  /** Logs only a change of status. An empty string means that the database is working. */
  private setStatus(error: string): void {
    if (error === this.lastError) return;
    this.lastError = error;
    if (error) this.context.activity.log("warning", error);
    else this.context.activity.log("info", "The database is in step again.");
  }

  private formatError(error: unknown): string {
    const { host, pathname } = new URL(this.url);
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "ECONNREFUSED" ? "nothing is listening there" : message || code;
    return `PostgreSQL at ${host}${pathname}: ${cause?.replace(/\.$/, "")}.`;
  }
}
