/** The public keys in client metadata. A server passes over a key that it cannot use, and says nothing. */

import { isObject, own, show } from "../../common/json.js";

const NIST = ["ES256", "ES384", "ES512"];
const RSA = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"];

/** For each type of key, its parts and the algorithms for each curve. */
const KEY_TYPES: Record<string, { parts: string[]; curves?: Record<string, string[]> }> = {
  EC: {
    parts: ["x", "y"],
    curves: { "P-256": NIST, "P-384": NIST, "P-521": NIST, secp256k1: ["ES256K"] },
  },
  OKP: { parts: ["x"], curves: { Ed25519: ["EdDSA"], Ed448: ["EdDSA"] } },
  RSA: { parts: ["n", "e"] },
};
const OPERATIONS: Record<string, string[]> = { sig: ["verify"], enc: ["encrypt", "wrapKey"] };

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const EXTRAS: Record<string, (value: unknown) => boolean> = {
  x5c: (value) => Array.isArray(value) && value.every((each) => typeof each === "string"),
  x5t: isText,
  "x5t#S256": isText,
  x5u: (value) => typeof value === "string" && URL.canParse(value),
  ext: (value) => typeof value === "boolean",
  iat: Number.isInteger,
  exp: Number.isInteger,
  nbf: Number.isInteger,
  revoked: (value) => isObject(value) && Number.isInteger(value.revoked_at),
};

export function whyNoKeys(value: unknown): string | undefined {
  if (!isObject(value) || !Array.isArray(value.keys)) return 'It must be { "keys": [ … ] }.';
  const isSecret = value.keys.some((key) => isObject(key) && ("d" in key || "k" in key));
  return isSecret
    ? "It holds a private key, and this file is public. Make a new key, and list only its public part."
    : undefined;
}

export function whyUnusable(key: unknown): string | undefined {
  if (!isObject(key)) return "Add a public key, as an object.";
  const mustBe = (name: string, values: string[]): string =>
    `A key's ${show(name)} must be ${values.map(show).join(" or ")}.`;
  const type = own(KEY_TYPES, String(key.kty));
  if (!type) return mustBe("kty", Object.keys(KEY_TYPES));
  const algorithms = type.curves ? own(type.curves, String(key.crv)) : RSA;
  if (!algorithms) return mustBe("crv", Object.keys(type.curves ?? {}));
  const absent = [...type.parts, "kid"].find((name) => !isText(key[name]));
  if (absent) return `A key needs its ${show(absent)}.`;
  if ("alg" in key && !algorithms.some((each) => each === key.alg))
    return mustBe("alg", algorithms);

  const allowed =
    "use" in key ? own(OPERATIONS, String(key.use)) : Object.values(OPERATIONS).flat();
  if (!allowed) return mustBe("use", ["sig"]);
  const { key_ops: listed = allowed } = key;
  const isSound =
    Array.isArray(listed) &&
    listed.length > 0 &&
    allowed.filter((each) => listed.includes(each)).length === listed.length;
  if (!isSound) return 'Make a key\'s "key_ops" ["verify"] and its "use" "sig", or leave them out.';
  const [odd] =
    Object.entries(EXTRAS).find(([name, fits]) => name in key && !fits(key[name])) ?? [];
  return odd && `A key's ${show(odd)} is malformed. Remove it.`;
}
