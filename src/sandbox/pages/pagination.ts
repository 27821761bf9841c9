import type { SandboxContext } from "../context.js";
import type { Repository, StoredRecord } from "../repositories/repository.js";
import { XrpcArguments } from "../xrpc/arguments.js";
import { requireAccount, type Services } from "../xrpc/define-method.js";

/** Reads the account from the `repo` or `account` parameter. */
export function getAccountParam(query: URLSearchParams): string | undefined {
  return query.get("repo") || query.get("account") || undefined;
}

export function selectRepositories(context: SandboxContext, query: URLSearchParams): Repository[] {
  const account = getAccountParam(query);
  return account
    ? [context.store.getRepository(requireAccount(context, account).did)]
    : context.store.repositories;
}

export function selectInvalidRecords(
  { context, scanner }: Services,
  collection: string,
  query: URLSearchParams,
): StoredRecord[] {
  const dids = selectRepositories(context, query).map(({ did }) => did);
  return scanner
    .getInvalidRecords()
    .filter((each) => each.collection === collection && dids.includes(each.did));
}

/**
 * A page of a collection, as `listRecords` orders it. Across accounts, a cursor has the DID after the key.
 * @param maxBytes The page ends early rather than exceed this, but always has its first record.
 */
export function paginateRecords(
  services: Services,
  collection: string,
  query: URLSearchParams,
  maxBytes = Infinity,
): { records: StoredRecord[]; cursor?: string } {
  const params = XrpcArguments.fromQuery(query);
  const limit = params.integer("limit", 1, 100) ?? 50;
  const isAscending = params.boolean("reverse") ?? false;
  const takePage = (records: StoredRecord[]): StoredRecord[] => {
    let bytes = 0;
    return records.slice(0, limit).filter(({ cid }, index) => {
      bytes += services.context.store.getRecordSize(cid);
      return bytes <= maxBytes || index === 0;
    });
  };
  if (query.has("failing")) {
    const invalid = selectInvalidRecords(services, collection, query);
    const start = Number(query.get("cursor")) || 0;
    const records = takePage(invalid.slice(start));
    const end = start + records.length;
    return { records, cursor: invalid.length > end ? String(end) : undefined };
  }
  const [rkey, did] = params.optionalString("cursor")?.split("/") ?? [];
  const repositories = selectRepositories(services.context, query);
  const isBefore = (a: string, b: string): boolean => (isAscending ? a < b : a > b);
  const candidates = repositories
    .flatMap((repository) => {
      const recordAtCursorKey =
        rkey && did && isBefore(did, repository.did)
          ? repository.find(collection, rkey)
          : undefined;
      return [
        recordAtCursorKey ?? [],
        repository.listRecords(collection, limit + 1, rkey, isAscending),
      ].flat();
    })
    .sort((a, b) =>
      (a.rkey === b.rkey ? isBefore(a.did, b.did) : isBefore(a.rkey, b.rkey)) ? -1 : 1,
    );
  const records = takePage(candidates);
  const last = candidates.length > records.length ? records.at(-1) : undefined;
  return {
    records,
    cursor: last && (repositories.length > 1 ? `${last.rkey}/${last.did}` : last.rkey),
  };
}
