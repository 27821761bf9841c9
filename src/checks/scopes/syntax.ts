import { own, show } from "../../common/json.js";
import { nearMiss } from "../../common/near-miss.js";
import { isNsid } from "../../lexicon/refs.js";

/** A scope, with the value after its colon put under the name of its first parameter. */
export interface OAuthScope {
  resource: string;
  params: Record<string, string[]>;
}

interface Parameter {
  isValid(value: string): boolean;
  /** What it takes, for a message. */
  takes: string;
  isList?: boolean;
  isOptional?: boolean;
}

const FIXED = ["atproto", "transition:generic", "transition:email", "transition:chat.bsky"];

export function isAudience(value: string): boolean {
  return /^did:(plc:[a-z2-7]{24}|web:([a-zA-Z0-9.-]+|localhost%3A\d+))#[\w.~!$&'()*+,;=:@/?%-]+$/.test(
    value,
  );
}

const oneOf = (...values: string[]): Parameter => ({
  isValid: (value) => values.includes(value),
  takes: values.join(" or "),
});
const NSIDS: Parameter = {
  isValid: (value) => value === "*" || isNsid(value),
  takes: "a whole NSID, or * alone",
  isList: true,
};
const AUDIENCE = "a service such as did:web:example.com%23api";

const RESOURCES: Record<string, Record<string, Parameter>> = {
  include: {
    nsid: { isValid: isNsid, takes: "the NSID of a permission set" },
    aud: { isValid: isAudience, takes: AUDIENCE, isOptional: true },
  },
  repo: {
    collection: NSIDS,
    action: { ...oneOf("create", "update", "delete"), isList: true, isOptional: true },
  },
  rpc: {
    lxm: NSIDS,
    aud: { isValid: (value) => value === "*" || isAudience(value), takes: `${AUDIENCE}, or *` },
  },
  blob: {
    accept: {
      isValid: (value) => /^([^/ *]+\/[^/ *]+|[^/ ]+\/\*)$/.test(value),
      takes: "a MIME type, such as image/*",
      isList: true,
    },
  },
  account: {
    attr: oneOf("email", "repo", "status"),
    action: { ...oneOf("read", "manage"), isList: true, isOptional: true },
  },
  identity: { attr: oneOf("handle", "*") },
};

/** Returns why, for a scope that a server does not accept. */
export function parseScope(text: string): OAuthScope | string {
  if (FIXED.includes(text)) return { resource: text, params: {} };
  const [, resource = "", positional, query] =
    /^([^:?]*)(?::([^?]*))?(?:\?(.*))?$/s.exec(text) ?? [];
  const parameters = own(RESOURCES, resource);
  if (!parameters) {
    const meant = nearMiss(text, FIXED) ?? nearMiss(resource, Object.keys(RESOURCES));
    return meant
      ? `There is no such scope. Did you mean ${meant}?`
      : `A scope is one of ${FIXED.join(", ")}, or starts with one of ${Object.keys(RESOURCES).join(", ")}.`;
  }

  const given = new URLSearchParams(query);
  const [first = ""] = Object.keys(parameters);
  if (positional !== undefined && given.has(first))
    return `It gives ${first} twice: after the colon, and by name.`;
  try {
    if (positional !== undefined) given.set(first, decodeURIComponent(positional));
  } catch {
    return "It has a % that starts no escape.";
  }
  const unknown = [...given.keys()].find((name) => !Object.hasOwn(parameters, name));
  if (unknown !== undefined)
    return `${resource} has no parameter ${show(unknown)}. It takes: ${Object.keys(parameters).join(", ")}.`;

  const params = Object.fromEntries(
    Object.keys(parameters).map((name) => [name, given.getAll(name)]),
  );
  const fault = Object.entries(parameters)
    .map(([name, parameter]) => faultInParameter(name, parameter, params[name] ?? []))
    .find(Boolean);
  const isBoundless = params.aud?.includes("*") && params.lxm?.includes("*");
  return (
    fault ?? (isBoundless ? "The method and the audience cannot both be *." : { resource, params })
  );
}

function faultInParameter(
  name: string,
  { isValid, takes, isList, isOptional }: Parameter,
  values: string[],
): string | undefined {
  if (values.length === 0) return isOptional ? undefined : `It needs ${name}, which is ${takes}.`;
  if (values.length > 1 && !isList) return `It may give ${name} only once.`;
  const wrong = values.find((value) => !isValid(value));
  if (wrong === undefined) return undefined;
  return `Its ${name} must be ${takes}, not ${show(wrong)}.${isList && wrong.includes(",") ? ` For several, repeat ${name}=.` : ""}`;
}

export function formatScope(resource: string, value: string, aud?: string): string {
  const escaped = (text: string): string => text.replace(/[%#&?]/g, encodeURIComponent);
  return `${resource}:${escaped(value)}${aud === undefined ? "" : `?aud=${escaped(aud).replaceAll("+", "%2B")}`}`;
}
