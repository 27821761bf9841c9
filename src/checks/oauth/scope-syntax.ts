import { getOwn, quoteValue } from "../../common/json.js";
import { findClosestName } from "../../common/spelling-suggestions.js";
import { isNsid } from "../../lexicon/refs.js";

/** A scope, with the value after its colon put under the name of its first parameter. */
export interface OAuthScope {
  resource: string;
  params: Record<string, string[]>;
}

interface Parameter {
  isValid(value: string): boolean;
  /** Describes the valid values, for a message. */
  expected: string;
  isList?: boolean;
  isOptional?: boolean;
}

const STATIC_SCOPES = ["atproto", "transition:generic", "transition:email", "transition:chat.bsky"];

export function isAudience(value: string): boolean {
  return /^did:(plc:[a-z2-7]{24}|web:([a-zA-Z0-9.-]+|localhost%3A\d+))#[\w.~!$&'()*+,;=:@/?%-]+$/.test(
    value,
  );
}

const oneOf = (...values: string[]): Parameter => ({
  isValid: (value) => values.includes(value),
  expected: values.join(" or "),
});
const NSIDS: Parameter = {
  isValid: (value) => value === "*" || isNsid(value),
  expected: "a whole NSID, or * alone",
  isList: true,
};
const AUDIENCE = "a service such as did:web:example.com%23api";

const RESOURCES: Record<string, Record<string, Parameter>> = {
  include: {
    nsid: { isValid: isNsid, expected: "the NSID of a permission set" },
    aud: { isValid: isAudience, expected: AUDIENCE, isOptional: true },
  },
  repo: {
    collection: NSIDS,
    action: { ...oneOf("create", "update", "delete"), isList: true, isOptional: true },
  },
  rpc: {
    lxm: NSIDS,
    aud: { isValid: (value) => value === "*" || isAudience(value), expected: `${AUDIENCE}, or *` },
  },
  blob: {
    accept: {
      isValid: (value) => /^([^/ *]+\/[^/ *]+|[^/ ]+\/\*)$/.test(value),
      expected: "a MIME type, such as image/*",
      isList: true,
    },
  },
  account: {
    attr: oneOf("email", "repo", "status"),
    action: { ...oneOf("read", "manage"), isList: true, isOptional: true },
  },
  identity: { attr: oneOf("handle", "*") },
};

/** Returns an error message for a scope that a server does not accept. */
export function parseScope(text: string): OAuthScope | string {
  if (STATIC_SCOPES.includes(text)) return { resource: text, params: {} };
  const [, resource = "", positional, query] =
    /^([^:?]*)(?::([^?]*))?(?:\?(.*))?$/s.exec(text) ?? [];
  const parameters = getOwn(RESOURCES, resource);
  if (!parameters) {
    const closest =
      findClosestName(text, STATIC_SCOPES) ?? findClosestName(resource, Object.keys(RESOURCES));
    return closest
      ? `There is no such scope. Did you mean ${closest}?`
      : `A scope is one of ${STATIC_SCOPES.join(", ")}, or starts with one of ${Object.keys(RESOURCES).join(", ")}.`;
  }

  const searchParams = new URLSearchParams(query);
  const [first = ""] = Object.keys(parameters);
  if (positional !== undefined && searchParams.has(first))
    return `It gives ${first} twice: after the colon, and by name.`;
  try {
    if (positional !== undefined) searchParams.set(first, decodeURIComponent(positional));
  } catch {
    return "It has a % that starts no escape.";
  }
  const unknownName = [...searchParams.keys()].find((name) => !Object.hasOwn(parameters, name));
  if (unknownName !== undefined)
    return `${resource} has no parameter ${quoteValue(unknownName)}. It takes: ${Object.keys(parameters).join(", ")}.`;

  const params = Object.fromEntries(
    Object.keys(parameters).map((name) => [name, searchParams.getAll(name)]),
  );
  const error = Object.entries(parameters)
    .map(([name, parameter]) => findParameterError(name, parameter, params[name] ?? []))
    .find(Boolean);
  if (error) return error;
  if (params.aud?.includes("*") && params.lxm?.includes("*"))
    return "The method and the audience cannot both be *.";
  return { resource, params };
}

function findParameterError(
  name: string,
  { isValid, expected, isList, isOptional }: Parameter,
  values: string[],
): string | undefined {
  if (values.length === 0)
    return isOptional ? undefined : `It needs ${name}, which is ${expected}.`;
  if (values.length > 1 && !isList) return `It may give ${name} only once.`;
  const invalid = values.find((value) => !isValid(value));
  if (invalid === undefined) return undefined;
  return `Its ${name} must be ${expected}, not ${quoteValue(invalid)}.${isList && invalid.includes(",") ? ` For several, repeat ${name}=.` : ""}`;
}

export function formatScope(resource: string, value: string, aud?: string): string {
  const encode = (text: string): string => text.replace(/[%#&?]/g, encodeURIComponent);
  return `${resource}:${encode(value)}${aud === undefined ? "" : `?aud=${encode(aud).replaceAll("+", "%2B")}`}`;
}
