/**
 * `dev -- <command>` has Node load this first. It sends the sandbox's own handles, DIDs and address to
 * loopback, so that an app which is set up for the real network needs no change. All else goes where it would.
 */
import dns from "node:dns";
import { syncBuiltinESMExports } from "node:module";
import { PEOPLE } from "../data/sampling/people.js";
import { ALIAS_HEADER, SECURE_ALIAS } from "./http/secure-alias.js";

const sandbox = process.env.TSP_LEXICON_SANDBOX;
/** The public lookups that any host answers alike, with the parameter that says about whom. */
const LOOKUPS =
  /^\/xrpc\/(app\.bsky\.actor\.getProfiles?|com\.atproto\.(identity\.resolve|repo\.(get|list|describe)|sync\.(get|listBlobs))\w*)$/;
const WHO = ["handle", "did", "identifier", "actor", "actors", "repo"];

const personOf = (name: string): (typeof PEOPLE)[number] | undefined =>
  PEOPLE.find(({ did, handle }) => name === did || name.toLowerCase() === handle);

function isOurs({ origin, hostname, pathname, searchParams }: URL): boolean {
  if (origin === SECURE_ALIAS) return true;
  // Under either address, the app must find the same issuer.
  if (origin === sandbox) return pathname === "/.well-known/oauth-protected-resource";
  if (hostname === "plc.directory")
    return personOf(pathname.slice(1).replace(/%3A/gi, ":")) !== undefined;
  const named = WHO.flatMap((name) => searchParams.getAll(name));
  return (
    origin.startsWith("https:") &&
    LOOKUPS.test(pathname) &&
    named.length > 0 &&
    named.every(personOf)
  );
}

function redirectFetch(): void {
  const original = globalThis.fetch;
  globalThis.fetch = async function fetch(input, init) {
    const address = typeof input === "object" && "url" in input ? input.url : String(input);
    const url = URL.canParse(address) ? new URL(address) : undefined;
    const person =
      url?.pathname === "/.well-known/atproto-did" ? personOf(url.hostname) : undefined;
    if (!url || !(person || isOurs(url))) return original(input, init);

    const request = new Request(input, init);
    const response = person
      ? new Response(person.did)
      : await original(sandbox + url.pathname + url.search, {
          method: request.method,
          headers: [...request.headers, [ALIAS_HEADER, url.origin]],
          body: request.body && (await request.arrayBuffer()),
          signal: request.signal,
          redirect: "manual",
        });
    return Object.defineProperty(response, "url", { value: url.href });
  };
}

type Lookup = (this: unknown, name: string, ...rest: unknown[]) => unknown;

function redirectDns(holder: object, isPromised: boolean): void {
  for (const method of ["resolveTxt", "resolve"]) {
    const original = Reflect.get(holder, method) as Lookup;
    const lookUp: Lookup = function (name, ...rest) {
      const person = personOf(/^_atproto\.(.*?)\.?$/.exec(name)?.[1] ?? "");
      if (!person || (method === "resolve" && rest[0] !== "TXT"))
        return original.call(this, name, ...rest);
      const records = [[`did=${person.did}`]];
      return isPromised
        ? Promise.resolve(records)
        : process.nextTick(rest.at(-1) as () => void, null, records);
    };
    Reflect.set(holder, method, lookUp);
  }
}

if (sandbox) {
  redirectFetch();
  for (const holder of [dns, dns.Resolver.prototype]) redirectDns(holder, false);
  for (const holder of [dns.promises, dns.promises.Resolver.prototype]) redirectDns(holder, true);
  syncBuiltinESMExports();
}
