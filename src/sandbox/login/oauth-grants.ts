import type {
  LexiconDocument,
  LexiconStore,
  RefreshToken,
  RequestData,
  RequestId,
  RequestStore,
  TokenData,
  TokenId,
  TokenInfo,
  TokenStore,
} from "@atproto/oauth-provider/store";
import type { Context } from "../context.js";
import { noSuchSet } from "./messages.js";
import { oauthAccountOf } from "./oauth-accounts.js";

const PREFIX = "token ";

interface StoredToken {
  id: TokenId;
  data: TokenData;
  /** The current one is the last. Using an earlier one ends the session. */
  refreshTokens: RefreshToken[];
}

/** Logins under way are in memory. */
export function requestStore(): RequestStore {
  const requests = new Map<RequestId, RequestData>();
  return {
    createRequest: (id, data) => void requests.set(id, data),
    readRequest: (id) => requests.get(id) ?? null,
    updateRequest: (id, data) => void Object.assign(requests.get(id) ?? {}, data),
    deleteRequest: (id) => void requests.delete(id),
    consumeRequestCode(code) {
      const [requestId, data] = [...requests].find(([, each]) => each.code === code) ?? [];
      return requestId && data && requests.delete(requestId) ? { requestId, data } : null;
    },
  };
}

/** Sessions are stored, so that an app stays logged in when the sandbox restarts. */
export function tokenStoreFor({ store, accounts }: Context): TokenStore {
  const entries = (): [string, StoredToken][] =>
    [...store.state].filter(([key]) => key.startsWith(PREFIX)) as [string, StoredToken][];
  const entryOf = (id: TokenId): [string, StoredToken] | undefined =>
    entries().find(([, token]) => token.id === id);
  const where = (isWanted: (token: StoredToken) => boolean): TokenInfo[] =>
    entries()
      .filter(([, token]) => isWanted(token))
      .map(([, { id, data, refreshTokens }]) => ({
        id,
        data: {
          ...data,
          createdAt: new Date(data.createdAt),
          updatedAt: new Date(data.updatedAt),
          expiresAt: new Date(data.expiresAt),
        },
        account: oauthAccountOf(accounts, data.did),
        currentRefreshToken: refreshTokens.at(-1) ?? null,
      }));
  return {
    createToken: (id, data, refreshToken) =>
      store.setState(PREFIX + id, { id, data, refreshTokens: [refreshToken ?? []].flat() }),
    rotateToken(id, newId, refreshToken, changes) {
      const [key, token] = entryOf(id) ?? [];
      if (key && token)
        store.setState(key, {
          id: newId,
          data: { ...token.data, ...changes },
          refreshTokens: [...token.refreshTokens.slice(-5), refreshToken],
        });
    },
    deleteToken(id) {
      const [key] = entryOf(id) ?? [];
      if (key) store.setState(key, undefined);
    },
    readToken: (id) => where((token) => token.id === id)[0] ?? null,
    findTokenByRefreshToken: (wanted) =>
      where(({ refreshTokens }) => refreshTokens.includes(wanted))[0] ?? null,
    findTokenByCode: (code) => where(({ data }) => data.code === code)[0] ?? null,
    listAccountTokens: (did) => where(({ data }) => data.did === did),
  };
}

/** Answers from the project, and is never stale, so an edited permission set applies at the next login. */
export function lexiconStoreFor(context: Context): LexiconStore {
  return {
    findLexicon(nsid) {
      const document = context.catalog.index.document(nsid);
      if (document?.defs.main?.type !== "permission-set")
        context.activity.tell("refusal", noSuchSet(nsid));
      const now = new Date();
      return {
        createdAt: now,
        updatedAt: now,
        lastSucceededAt: now,
        uri: null,
        lexicon: (document as LexiconDocument | undefined) ?? null,
      };
    },
    storeLexicon() {},
    deleteLexicon() {},
  };
}
