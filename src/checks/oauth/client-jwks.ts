/** Checks the public keys in client metadata. A server silently skips a key that it cannot use. */

import { getOwn, isObject, quoteValue } from "../../common/json.js";

const NIST_ALGORITHMS = ["ES256", "ES384", "ES512"];
const RSA_ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"];

/** For each type of key, its parts and the algorithms for each curve. */
const KEY_TYPES: Record<string, { parts: string[]; curves?: Record<string, string[]> }> = {
  EC: {
    parts: ["x", "y"],
    curves: {
      "P-256": NIST_ALGORITHMS,
      "P-384": NIST_ALGORITHMS,
      "P-521": NIST_ALGORITHMS,
      secp256k1: ["ES256K"],
    },
  },
  OKP: { parts: ["x"], curves: { Ed25519: ["EdDSA"], Ed448: ["EdDSA"] } },
  RSA: { parts: ["n", "e"] },
};
const OPERATIONS: Record<string, string[]> = { sig: ["verify"], enc: ["encrypt", "wrapKey"] };

const isNonEmptyString = (value: unknown): boolean => typeof value === "string" && value !== "";
const OPTIONAL_FIELD_CHECKS: Record<string, (value: unknown) => boolean> = {
  x5c: (value) => Array.isArray(value) && value.every((each) => typeof each === "string"),
  x5t: isNonEmptyString,
  "x5t#S256": isNonEmptyString,
  x5u: (value) => typeof value === "string" && URL.canParse(value),
  ext: (value) => typeof value === "boolean",
  iat: Number.isInteger,
  exp: Number.isInteger,
  nbf: Number.isInteger,
  revoked: (value) => isObject(value) && Number.isInteger(value.revoked_at),
};

export function findJwksError(value: unknown): string | undefined {
  if (!isObject(value) || !Array.isArray(value.keys)) return 'It must be { "keys": [ … ] }.';
  const hasPrivateKey = value.keys.some((key) => isObject(key) && ("d" in key || "k" in key));
  return hasPrivateKey
    ? "It holds a private key, and this file is public. Make a new key, and list only its public part."
    : undefined;
}

export function findJwkError(key: unknown): string | undefined {
  if (!isObject(key)) return "Add a public key, as an object.";
  const mustBe = (name: string, values: string[]): string =>
    `A key's ${quoteValue(name)} must be ${values.map(quoteValue).join(" or ")}.`;
  const type = getOwn(KEY_TYPES, String(key.kty));
  if (!type) return mustBe("kty", Object.keys(KEY_TYPES));
  const algorithms = type.curves ? getOwn(type.curves, String(key.crv)) : RSA_ALGORITHMS;
  if (!algorithms) return mustBe("crv", Object.keys(type.curves ?? {}));
  const missing = [...type.parts, "kid"].find((name) => !isNonEmptyString(key[name]));
  if (missing) return `A key needs its ${quoteValue(missing)}.`;
  if ("alg" in key && !algorithms.some((each) => each === key.alg))
    return mustBe("alg", algorithms);

  const allowed =
    "use" in key ? getOwn(OPERATIONS, String(key.use)) : Object.values(OPERATIONS).flat();
  if (!allowed) return mustBe("use", ["sig"]);
  const { key_ops: operations = allowed } = key;
  const areOperationsValid =
    Array.isArray(operations) &&
    operations.length > 0 &&
    allowed.filter((each) => operations.includes(each)).length === operations.length;
  if (!areOperationsValid)
    return 'Make a key\'s "key_ops" ["verify"] and its "use" "sig", or leave them out.';
  const [malformed] =
    Object.entries(OPTIONAL_FIELD_CHECKS).find(
      ([name, isValid]) => name in key && !isValid(key[name]),
    ) ?? [];
  return malformed && `A key's ${quoteValue(malformed)} is malformed. Remove it.`;
}
