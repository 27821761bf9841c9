/**
 * `dev -- <command>` makes Node load this before the app. It redirects requests for the sandbox's handles, DIDs and URL
 * to loopback, so that an app configured for the real network works unchanged. Other requests are not affected.
 */
import dns from "node:dns";
import { syncBuiltinESMExports } from "node:module";
import { SAMPLE_ACCOUNTS } from "../data/sampling/sample-accounts.js";
import { ALIAS_HEADER, HTTPS_ALIAS } from "./http/https-alias-constants.js";

const sandboxUrl = process.env.TSP_LEXICON_SANDBOX;
/** Public methods that return the same result from any host. `ACCOUNT_PARAMS` identify the account. */
const PUBLIC_LOOKUPS =
  /^\/xrpc\/(app\.bsky\.actor\.getProfiles?|com\.atproto\.(identity\.resolve|repo\.(get|list|describe)|sync\.(get|listBlobs))\w*)$/;
const ACCOUNT_PARAMS = ["handle", "did", "identifier", "actor", "actors", "repo"];

const findPerson = (name: string): (typeof SAMPLE_ACCOUNTS)[number] | undefined =>
  SAMPLE_ACCOUNTS.find(({ did, handle }) => name === did || name.toLowerCase() === handle);

function shouldRedirect({ origin, hostname, pathname, searchParams }: URL): boolean {
  if (origin === HTTPS_ALIAS) return true;
  // The app must discover the same issuer at both of the sandbox's URLs.
  if (origin === sandboxUrl) return pathname === "/.well-known/oauth-protected-resource";
  if (hostname === "plc.directory")
    return findPerson(pathname.slice(1).replace(/%3A/gi, ":")) !== undefined;
  const identifiers = ACCOUNT_PARAMS.flatMap((name) => searchParams.getAll(name));
  return (
    origin.startsWith("https:") &&
    PUBLIC_LOOKUPS.test(pathname) &&
    identifiers.length > 0 &&
    identifiers.every(findPerson)
  );
}

function redirectFetch(): void {
  const original = globalThis.fetch;
  globalThis.fetch = async function fetch(input, init) {
    const address = typeof input === "object" && "url" in input ? input.url : String(input);
    const url = URL.canParse(address) ? new URL(address) : undefined;
    const person =
      url?.pathname === "/.well-known/atproto-did" ? findPerson(url.hostname) : undefined;
    if (!url || !(person || shouldRedirect(url))) return original(input, init);

    const request = new Request(input, init);
    const response = person
      ? new Response(person.did)
      : await original(sandboxUrl + url.pathname + url.search, {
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

function redirectDns(resolver: object, returnsPromise: boolean): void {
  for (const method of ["resolveTxt", "resolve"]) {
    const original = Reflect.get(resolver, method) as Lookup;
    const lookUp: Lookup = function (name, ...rest) {
      const person = findPerson(/^_atproto\.(.*?)\.?$/.exec(name)?.[1] ?? "");
      if (!person || (method === "resolve" && rest[0] !== "TXT"))
        return original.call(this, name, ...rest);
      const records = [[`did=${person.did}`]];
      return returnsPromise
        ? Promise.resolve(records)
        : process.nextTick(rest.at(-1) as () => void, null, records);
    };
    Reflect.set(resolver, method, lookUp);
  }
}

if (sandboxUrl) {
  redirectFetch();
  for (const resolver of [dns, dns.Resolver.prototype]) redirectDns(resolver, false);
  for (const resolver of [dns.promises, dns.promises.Resolver.prototype])
    redirectDns(resolver, true);
  syncBuiltinESMExports();
}
