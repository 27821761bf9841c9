/**
 * Clients configured for production reject a PDS on plain HTTP. For them, `preload.ts` makes the sandbox
 * appear at this URL, which does not exist in DNS.
 */
export const HTTPS_ALIAS = "https://pds.sandbox.test";

/** `preload.ts` adds this header to the requests that it redirects. It holds the origin that the app requested. */
export const ALIAS_HEADER = "x-sandbox-alias";
