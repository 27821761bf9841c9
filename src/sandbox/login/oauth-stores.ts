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
import type { SandboxContext } from "../context.js";
import { formatUnknownPermissionSet } from "./error-messages.js";
import { getOAuthAccount } from "./oauth-account-store.js";

const TOKEN_KEY_PREFIX = "token ";

interface StoredToken {
  id: TokenId;
  data: TokenData;
  /** The last one is current. Using an earlier one ends the session. */
  refreshTokens: RefreshToken[];
}

/** Logins in progress are kept only in memory. */
export function createRequestStore(): RequestStore {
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
export function createTokenStore({ store, accounts }: SandboxContext): TokenStore {
  const listEntries = (): [string, StoredToken][] =>
    [...store.state].filter(([key]) => key.startsWith(TOKEN_KEY_PREFIX)) as [string, StoredToken][];
  const findEntry = (id: TokenId): [string, StoredToken] | undefined =>
    listEntries().find(([, token]) => token.id === id);
  const findTokens = (predicate: (token: StoredToken) => boolean): TokenInfo[] =>
    listEntries()
      .filter(([, token]) => predicate(token))
      .map(([, { id, data, refreshTokens }]) => ({
        id,
        data: {
          ...data,
          createdAt: new Date(data.createdAt),
          updatedAt: new Date(data.updatedAt),
          expiresAt: new Date(data.expiresAt),
        },
        account: getOAuthAccount(accounts, data.did),
        currentRefreshToken: refreshTokens.at(-1) ?? null,
      }));
  return {
    createToken: (id, data, refreshToken) =>
      store.setState(TOKEN_KEY_PREFIX + id, {
        id,
        data,
        refreshTokens: [refreshToken ?? []].flat(),
      }),
    rotateToken(id, newId, refreshToken, changes) {
      const [key, token] = findEntry(id) ?? [];
      if (key && token)
        store.setState(key, {
          id: newId,
          data: { ...token.data, ...changes },
          refreshTokens: [...token.refreshTokens.slice(-5), refreshToken],
        });
    },
    deleteToken(id) {
      const [key] = findEntry(id) ?? [];
      if (key) store.setState(key, undefined);
    },
    readToken: (id) => findTokens((token) => token.id === id)[0] ?? null,
    findTokenByRefreshToken: (refreshToken) =>
      findTokens(({ refreshTokens }) => refreshTokens.includes(refreshToken))[0] ?? null,
    findTokenByCode: (code) => findTokens(({ data }) => data.code === code)[0] ?? null,
    listAccountTokens: (did) => findTokens(({ data }) => data.did === did),
  };
}

/** Reads the project's current lexicons and caches nothing, so an edited permission set applies at the next login. */
export function createLexiconStore(context: SandboxContext): LexiconStore {
  return {
    findLexicon(nsid) {
      const document = context.catalog.index.document(nsid);
      if (document?.defs.main?.type !== "permission-set")
        context.activity.log("error", formatUnknownPermissionSet(nsid));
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
