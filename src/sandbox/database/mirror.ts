import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { UserError } from "../../common/errors.js";
import type { Catalog } from "../catalog.js";
import type { Context } from "../context.js";
import { describeForeignRows, previewSideEffects } from "./foreign-rows.js";
import { Tables, type Differences } from "./tables.js";

const TIMES_MS = {
  connect: 5000,
  query: 120_000,
  retry: 1000,
  schemaRetry: 5000,
  look: 50,
  recount: 3000,
  handover: 2000,
  lastWrites: 5000,
};
/** A wrong login or database, which waiting will not mend. */
const WRONG_ADDRESS = /^(28|3D000)/;
const LOCK_NOT_AVAILABLE = "55P03";

/** Is given the changes, a line each. Throws to stop the start. */
export type ConfirmSideEffects = (changes: string[]) => Promise<void>;

/** Keeps PostgreSQL in step with the sandbox. Each connection starts by comparing everything, so nothing is missed. */
export class Mirror {
  private client?: pg.Client;
  private catalog?: Catalog;
  private seen = -1;
  private schemaDue = Infinity;
  private recountDue = 0;
  private shortfalls = "";
  /** With those whose lexicon has gone since the start, as their tables stay. */
  private readonly collections = new Set<string>();
  private lastFault = "";
  /** The changes that the user confirmed at the start. They apply to the first comparison only. */
  private confirmed?: string;
  /** The changes that were last held back, so that they are reported once. */
  private heldBack?: string;
  private startError?: unknown;
  private following?: Promise<void>;

  constructor(
    private readonly context: Context,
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
      const tables = this.tablesOn(client);
      if (mustWork) await tables.requireWritable();
      changes = await this.changesToConfirm(client, tables, await tables.differences());
    } catch (error) {
      this.drop();
      if (
        mustWork ||
        error instanceof UserError ||
        (error instanceof pg.DatabaseError && WRONG_ADDRESS.test(error.code ?? ""))
      )
        throw new UserError(`${this.describe(error)} Check --database.`);
      this.startError = error;
    }
    if (changes.length === 0 || !confirm) return;
    await confirm(changes);
    this.confirmed = changes.join("\n");
  }

  /** Resolves once the tables are filled, or the database has turned out to be down. */
  async start(): Promise<void> {
    const isDown = this.startError && !(this.startError instanceof pg.DatabaseError);
    this.report(isDown ? this.startError : await this.step());
    const { signal } = this.context;
    this.following = (async () => {
      while (
        await sleep(this.client ? TIMES_MS.look : TIMES_MS.retry, true, { signal }).catch(
          () => false,
        )
      )
        this.report(await this.step());
      if (this.client) await this.step();
    })();
    this.context.activity.runInBackground("Updating the database", async () => this.following);
  }

  /** Once the sandbox has stopped. */
  async close(): Promise<void> {
    await Promise.race([
      this.following?.catch(() => {}),
      sleep(TIMES_MS.lastWrites, undefined, { ref: false }),
    ]);
    this.drop();
  }

  /** Returns what went wrong. */
  private async step(): Promise<unknown> {
    try {
      const client = (this.client ??= await this.connect());
      const { catalog, store } = this.context;
      const { length } = store.history.changes;
      const tables = this.tablesOn(client);
      if (catalog !== this.catalog || Date.now() > this.schemaDue) {
        const isCurrent = await this.runSchema(client, catalog);
        if (isCurrent || catalog !== this.catalog) await this.compareAll(client, tables);
        this.catalog = catalog;
      }
      if (this.seen >= 0) await tables.apply(store.history.changes.slice(this.seen, length));
      this.seen = length;
      if (Date.now() > this.recountDue && length === store.history.changes.length)
        await this.recount(client, tables);
      return undefined;
    } catch (error) {
      this.drop();
      return error;
    }
  }

  private tablesOn(client: pg.Client): Tables {
    for (const each of this.context.catalog.lexicons.tables?.collections ?? [])
      this.collections.add(each);
    return new Tables(client, this.context, [...this.collections]);
  }

  /** Empty unless removing the rows that the sandbox never wrote would change other rows too. */
  private async changesToConfirm(
    client: pg.Client,
    tables: Tables,
    differences: Differences[],
  ): Promise<string[]> {
    const effects = await previewSideEffects(client, tables, differences);
    return effects.length > 0 ? [...describeForeignRows(differences), ...effects] : [];
  }

  private async compareAll(client: pg.Client, tables: Tables): Promise<void> {
    const { activity } = this.context;
    const differences = await tables.differences();
    const changes = await this.changesToConfirm(client, tables, differences);
    const summary = changes.join("\n");
    const isAllowed = !summary || this.allowsSideEffects || summary === this.confirmed;
    // The app may be using the terminal by now, so there is no prompt after the start.
    if (!isAllowed && summary !== this.heldBack)
      activity.tell(
        "warning",
        `The database has rows that this sandbox never wrote. They were kept, because these changes need your confirmation: ${changes.join(" ")} Restart the sandbox to be asked, or add --yes.`,
      );
    if (isAllowed && summary !== this.confirmed)
      for (const line of summary ? changes : describeForeignRows(differences))
        activity.tell("notice", line);
    [this.confirmed, this.heldBack] = [undefined, summary];
    // These go first, in the order of the preview, since a cascade may remove rows that have to be restored.
    for (const { table, toDelete, toOverwrite } of isAllowed ? differences : [])
      await tables.settle(table, [...toDelete, ...toOverwrite]);
    for (const { table, behind } of summary && isAllowed ? await tables.differences() : differences)
      await tables.settle(table, behind);
  }

  /** It notices a TRUNCATE, or other rows that were deleted by hand. */
  private async recount(client: pg.Client, tables: Tables): Promise<void> {
    const shortfalls = await tables.shortfalls();
    if (shortfalls !== "" && shortfalls !== this.shortfalls) await this.compareAll(client, tables);
    this.shortfalls = shortfalls && (await tables.shortfalls());
    this.recountDue = Date.now() + TIMES_MS.recount;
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
      this.drop();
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
      const isTaken = error instanceof pg.DatabaseError && error.code === LOCK_NOT_AVAILABLE;
      throw isTaken
        ? new UserError("another sandbox fills it. Stop that one, or use another database")
        : error;
    }
    return client;
  }

  /** If something of the user's is in its way, the tables stay as they are, and go on being filled. */
  private async runSchema(client: pg.Client, { lexicons }: Catalog): Promise<boolean> {
    try {
      await client.query(lexicons.tables?.schema ?? "");
      this.schemaDue = Infinity;
      return true;
    } catch (error) {
      if (!(error instanceof pg.DatabaseError) || /^(08|57)/.test(error.code ?? "")) throw error;
      this.schemaDue = Date.now() + TIMES_MS.schemaRetry;
      this.tell(
        `The schema did not run, and is tried again every few seconds. ${this.describe(error)} ${error.hint?.replace("run this again", "wait for the next try") ?? ""}`.trim(),
      );
      return false;
    }
  }

  private drop(): void {
    void this.client?.end().catch(() => {});
    [this.client, this.catalog, this.seen] = [undefined, undefined, -1];
  }

  private report(error: unknown): void {
    if (error) this.tell(`${this.describe(error)} Its tables catch up once it is back.`);
    else if (this.schemaDue === Infinity) this.tell("");
  }

  private tell(fault: string): void {
    if (fault !== this.lastFault)
      this.context.activity.tell(
        fault ? "warning" : "notice",
        fault || "The database is in step again.",
      );
    this.lastFault = fault;
  }

  private describe(error: unknown): string {
    const { host, pathname } = new URL(this.url);
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "ECONNREFUSED" ? "nothing is listening there" : message || code;
    return `PostgreSQL at ${host}${pathname}: ${cause?.replace(/\.$/, "")}.`;
  }
}
