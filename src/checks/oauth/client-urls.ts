/** Checks the URLs in client metadata. Each error says why a server rejects the URL. */

const LOOPBACK_ADDRESSES = ["127.0.0.1", "[::1]"];

const isLoopback = (host: string): boolean =>
  host === "localhost" || LOOPBACK_ADDRESSES.includes(host);
const isIpAddress = (host: string): boolean => /^([\d.]+|\[.*\])$/.test(host);
const isPrivateName = (host: string): boolean =>
  !host.includes(".") || /\.(test|local|localhost|invalid|example)$/i.test(host);
const parseUrl = (text: string): URL | undefined =>
  URL.canParse(text) ? new URL(text) : undefined;
const reverseDomain = (name: string): string => name.split(".").reverse().join(".");

const NOT_PUBLIC = "Its host is not a public name. Use your app's own domain.";

/** Whether this is a development client's id, from which a server derives its metadata. */
export function isDevelopmentId(id: string): boolean {
  return /^http:\/\/localhost\/?(\?[^#]*)?$/.test(id);
}

export function findWebUrlError(text: string): string | undefined {
  const host = parseUrl(text)?.hostname;
  if (host !== undefined && text.startsWith("http://") && isLoopback(host)) return undefined;
  if (host === undefined || !text.startsWith("https://"))
    return "It must be a whole address that starts with https://.";
  const isPrivate =
    isLoopback(host) || (!isIpAddress(host) && (!host.includes(".") || host.endsWith(".local")));
  return isPrivate ? NOT_PUBLIC : undefined;
}

export function findClientIdError(id: string): string | undefined {
  const url = parseUrl(id);
  if (url && id.startsWith("http://") && isLoopback(url.hostname))
    return 'For development it must be "http://localhost", with no port or path, and with scope and redirect_uri in its query.';
  if (!url || !id.startsWith("https://"))
    return "It must be the https:// address that this file is served at.";
  if (isIpAddress(url.hostname) || isPrivateName(url.hostname)) return NOT_PUBLIC;
  if (url.username || url.password || url.hash)
    return "It can have no login and no fragment. Remove that.";
  if (url.pathname.endsWith("/"))
    return "It must end in this file's name, such as /oauth-client-metadata.json.";
  return id === url.href ? undefined : `It must be written in its plain form, ${url.href}.`;
}

/** @param id The client id, or undefined if that is itself invalid. */
export function findClientUriError(text: string, id: URL | undefined): string | undefined {
  const error = findWebUrlError(text);
  const url = parseUrl(text);
  if (error || !url) return error;
  if (isPrivateName(url.hostname)) return NOT_PUBLIC;
  const isParentOfId =
    !id ||
    (url.origin === id.origin && `${id.pathname}/`.startsWith(url.pathname.replace(/\/?$/, "/")));
  return isParentOfId
    ? undefined
    : `The client_id must be below it, on the same host. Use ${id.origin}, or leave it out.`;
}

export function findRedirectUriError(
  text: string,
  isNative: boolean,
  id: URL | undefined,
): string | undefined {
  const url = parseUrl(text);
  if (!url) return "It must be a whole address, such as https://app.example.com/callback.";
  if (url.username || url.password) return "It can have no login. Remove that.";
  const { hostname, protocol } = url;
  const nativeOnlyError =
    'Only a native app may use it. Use an https:// address, or set "application_type": "native".';
  if (/^https?:$/.test(protocol)) {
    if (hostname === "localhost") return "Servers refuse the name localhost. Use http://127.0.0.1.";
    if (LOOPBACK_ADDRESSES.includes(hostname)) {
      if (!text.startsWith("http://")) return "A loopback address must start with http://.";
      return isNative ? undefined : nativeOnlyError;
    }
    if (!text.startsWith("https://"))
      return "It must start with https://, unless it is a loopback address.";
    return isPrivateName(hostname) ? NOT_PUBLIC : undefined;
  }
  const scheme = protocol.slice(0, -1);
  const expectedScheme = id && reverseDomain(id.hostname);
  const isValidScheme = expectedScheme
    ? scheme === expectedScheme
    : /^[^.]+(\.[^.]+)+$/.test(scheme) && !isPrivateName(reverseDomain(scheme));
  if (!isValidScheme)
    return `An app's own scheme must be the host of its client_id backwards, as in ${expectedScheme ?? "com.example.app"}:/callback.`;
  if (url.href.startsWith(`${protocol}//`))
    return `It must have one slash after the scheme, as in ${scheme}:/callback.`;
  return isNative ? undefined : nativeOnlyError;
}
