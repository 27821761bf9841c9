import { UsageError } from "../common/failure.js";

export interface Addresses {
  server?: string;
  webhook?: string;
}

/** @param prefix What is before an option's name where it was given. */
export function checkedAddresses({ server, webhook }: Addresses, prefix: string): Addresses {
  for (const [name, address] of Object.entries({ server, webhook })) {
    // The value is not repeated, since it may hold a password.
    if (address !== undefined && !(URL.canParse(address) && /^https?:\/\//.test(address)))
      throw new UsageError(`${prefix}${name} needs an address such as http://127.0.0.1:3000.`);
  }
  return { server, webhook };
}
