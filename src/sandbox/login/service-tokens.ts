import { randomBytes } from "node:crypto";
import type { Account } from "../accounts.js";

const encodeJwtPart = (part: object): string =>
  Buffer.from(JSON.stringify(part)).toString("base64url");

/** Creates a JWT that identifies the caller to another service. It is signed with the key in the account's DID document. */
export async function createServiceToken(
  { did, keypair }: Account,
  claims: { aud: string; lxm?: string; exp?: number },
): Promise<string> {
  const iat = Math.floor(Date.now() / 1000);
  const payload = {
    iat,
    iss: did,
    ...claims,
    exp: claims.exp ?? iat + 60,
    jti: randomBytes(16).toString("hex"),
  };
  const text = `${encodeJwtPart({ typ: "JWT", alg: keypair.jwtAlg })}.${encodeJwtPart(payload)}`;
  return `${text}.${Buffer.from(await keypair.sign(Buffer.from(text))).toString("base64url")}`;
}
