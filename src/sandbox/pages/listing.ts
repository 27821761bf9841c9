import type { Context } from "../context.js";
import type { Repository, StoredRecord } from "../repositories/repository.js";
import { XrpcArguments } from "../xrpc/arguments.js";
import { hostedAccount, type Services } from "../xrpc/method.js";

/** The account that a query names, as `repo` or `account`. */
export function accountIn(query: URLSearchParams): string | undefined {
  return query.get("repo") || query.get("account") || undefined;
}

export function repositoriesIn(context: Context, query: URLSearchParams): Repository[] {
  const account = accountIn(query);
  return account
    ? [context.store.repositoryOf(hostedAccount(context, account).did)]
    : context.store.all;
}

export function failingIn(
  { context, survey }: Services,
  collection: string,
  query: URLSearchParams,
): StoredRecord[] {
  const dids = repositoriesIn(context, query).map(({ did }) => did);
  return survey
    .failing()
    .filter((each) => each.collection === collection && dids.includes(each.did));
}

/** A page of a collection, as `listRecords` orders it. Across accounts, a cursor has the DID after the key. */
export function pageOf(
  services: Services,
  collection: string,
  query: URLSearchParams,
): { records: StoredRecord[]; cursor?: string } {
  const params = XrpcArguments.ofQuery(query);
  const [limit, isAscending] = [
    params.integer("limit", 1, 100) ?? 50,
    params.boolean("reverse") ?? false,
  ];
  if (query.has("failing")) {
    const failing = failingIn(services, collection, query);
    const end = (Number(query.get("cursor")) || 0) + limit;
    return {
      records: failing.slice(end - limit, end),
      cursor: failing.length > end ? String(end) : undefined,
    };
  }
  const [rkey, did] = params.optional("cursor")?.split("/") ?? [];
  const repositories = repositoriesIn(services.context, query);
  const isBefore = (a: string, b: string): boolean => a < b === isAscending && a !== b;
  const found = repositories
    .flatMap((repository) => {
      const twin =
        rkey && did && isBefore(did, repository.did)
          ? repository.find(collection, rkey)
          : undefined;
      return [twin ?? [], repository.page(collection, limit + 1, rkey, isAscending)].flat();
    })
    .sort((a, b) =>
      (a.rkey === b.rkey ? isBefore(a.did, b.did) : isBefore(a.rkey, b.rkey)) ? -1 : 1,
    );
  const last = found.length > limit ? found[limit - 1] : undefined;
  return {
    records: found.slice(0, limit),
    cursor: last && (repositories.length > 1 ? `${last.rkey}/${last.did}` : last.rkey),
  };
}
