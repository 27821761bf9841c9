import { randomBytes } from "node:crypto";
import type { Account } from "../accounts.js";

const encoded = (part: object): string => Buffer.from(JSON.stringify(part)).toString("base64url");

/** What tells another service whose call this is. It is signed with the key in the account's DID document. */
export async function serviceTokenFor(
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
  const text = `${encoded({ typ: "JWT", alg: keypair.jwtAlg })}.${encoded(payload)}`;
  return `${text}.${Buffer.from(await keypair.sign(Buffer.from(text))).toString("base64url")}`;
}
