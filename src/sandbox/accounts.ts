import { Secp256k1Keypair } from "@atproto/crypto";
import { createHash } from "node:crypto";
import { SAMPLE_ACCOUNTS } from "../data/sampling/sample-accounts.js";

export const PASSWORD = "password";

export interface Account {
  did: string;
  handle: string;
  name: string;
  email: string;
  keypair: Secp256k1Keypair;
}

export class Accounts {
  private constructor(readonly all: Account[]) {}

  /** The keys are the same on every run, since apps cache DID documents. They are not secret. */
  static async create(): Promise<Accounts> {
    const accounts = SAMPLE_ACCOUNTS.map(async ({ did, handle, name }) => ({
      did,
      handle,
      name,
      email: `${name.toLowerCase()}@example.com`,
      keypair: await Secp256k1Keypair.import(
        createHash("sha256").update(`sandbox ${did}`).digest(),
      ),
    }));
    return new Accounts(await Promise.all(accounts));
  }

  find(handleOrDid: string): Account | undefined {
    return this.all.find(
      ({ did, handle }) => did === handleOrDid || handle === handleOrDid.toLowerCase(),
    );
  }

  authenticate(identifier: string, password: string): Account | undefined {
    const account =
      this.find(identifier) ?? this.all.find(({ email }) => email === identifier.toLowerCase());
    return password === PASSWORD ? account : undefined;
  }

  /** Removes an AT-URI's fragment, and replaces the handle of a sandbox account with its DID. */
  normalizeUri(uri: string): string {
    return uri
      .replace(/#.*/s, "")
      .replace(/(?<=^at:\/\/)[^/]+/, (name) => this.find(name)?.did ?? name);
  }

  get handleList(): string {
    return this.all.map(({ handle }) => handle).join(", ");
  }
}

/** @param origin The sandbox's URL, as the client sees it. */
export function createDidDocument({ did, handle, keypair }: Account, origin: string): object {
  return {
    "@context": [
      "https://www.w3.org/ns/did/v1",
      "https://w3id.org/security/multikey/v1",
      "https://w3id.org/security/suites/secp256k1-2019/v1",
    ],
    id: did,
    alsoKnownAs: [`at://${handle}`],
    verificationMethod: [
      {
        id: `${did}#atproto`,
        type: "Multikey",
        controller: did,
        publicKeyMultibase: keypair.did().slice("did:key:".length),
      },
    ],
    service: [{ id: "#atproto_pds", type: "AtprotoPersonalDataServer", serviceEndpoint: origin }],
  };
}
