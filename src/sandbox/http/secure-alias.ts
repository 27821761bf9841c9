/**
 * Clients that were set up for production refuse a PDS on plain HTTP. For those, the preloaded module makes the
 * sandbox look as if it were at this address, which no DNS has.
 */
export const SECURE_ALIAS = "https://pds.sandbox.test";

/** The header by which that module marks a request. It holds the origin that the app asked. */
export const ALIAS_HEADER = "x-sandbox-alias";
