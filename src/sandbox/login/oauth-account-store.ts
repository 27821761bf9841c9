import { InvalidRequestError } from "@atproto/oauth-provider/errors";
import type {
  Account,
  AccountStore,
  DeviceAccount,
  DeviceData,
  DeviceId,
  DeviceStore,
} from "@atproto/oauth-provider/store";
import type { Accounts } from "../accounts.js";
import { SERVICE_DID } from "./session-tokens.js";

export function getOAuthAccount(accounts: Accounts, identifier: string): Account {
  const account = accounts.find(identifier);
  if (!account) throw new InvalidRequestError(`The sandbox's accounts are ${accounts.handleList}.`);
  const { did, handle, name, email } = account;
  return {
    did,
    handle,
    name,
    email,
    emailVerified: true,
    deactivated: false,
    pds: SERVICE_DID,
  } as Account;
}

/** Every account counts as signed in on every device, so no password is asked for. No consent is remembered. */
export function createAccountStore(accounts: Accounts): AccountStore & DeviceStore {
  const devices = new Map<DeviceId, DeviceData>();
  const getDeviceAccount = (deviceId: DeviceId, did: string): DeviceAccount | null => {
    const deviceData = devices.get(deviceId);
    const now = new Date();
    return deviceData && accounts.find(did)
      ? {
          deviceId,
          deviceData,
          account: getOAuthAccount(accounts, did),
          authorizedClients: new Map(),
          createdAt: now,
          updatedAt: now,
        }
      : null;
  };
  const noop = (): void => {};
  const rejectChange = (): never => {
    throw new InvalidRequestError(`The sandbox's accounts are fixed: ${accounts.handleList}.`);
  };
  return {
    createDevice: (id, data) => void devices.set(id, data),
    readDevice: (id) => devices.get(id) ?? null,
    updateDevice: (id, data) => void Object.assign(devices.get(id) ?? {}, data),
    deleteDevice: (id) => void devices.delete(id),

    authenticateAccount({ username, password }) {
      const account = accounts.authenticate(username, password);
      if (!account) throw new InvalidRequestError("Invalid identifier or password");
      return getOAuthAccount(accounts, account.did);
    },
    getAccount: (did) => ({
      account: getOAuthAccount(accounts, did),
      authorizedClients: new Map(),
    }),
    getDeviceAccount,
    listDeviceAccounts: (filter) =>
      "deviceId" in filter
        ? accounts.all.flatMap(({ did }) => getDeviceAccount(filter.deviceId, did) ?? [])
        : [],
    setAuthorizedClient: noop,
    upsertDeviceAccount: noop,
    removeDeviceAccount: noop,

    createAccount: rejectChange,
    resetPasswordRequest: rejectChange,
    resetPasswordConfirm: rejectChange,
    updateEmailRequest: rejectChange,
    updateEmailConfirm: rejectChange,
    verifyEmailRequest: rejectChange,
    verifyEmailConfirm: rejectChange,
    verifyHandleAvailability: rejectChange,
    updateHandle: rejectChange,
    deactivateAccount: rejectChange,
    reactivateAccount: rejectChange,
    deleteAccountRequest: rejectChange,
    deleteAccountConfirm: rejectChange,
  };
}
