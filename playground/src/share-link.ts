import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

// Links outlive releases. A new encoding needs a new prefix, and this one must still be read.
const PREFIX = "#v1=";
const MAX_BYTES = 2_000_000;

/** Encodes the source with deflate and base64url. A fragment is never sent to the server. */
export function toFragment(source: string): string {
  const binary = strFromU8(deflateSync(strToU8(source), { level: 9 }), true);
  return PREFIX + btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Returns undefined if the fragment has another prefix, is truncated, or inflates past the limit. */
export function fromFragment(fragment: string): string | undefined {
  if (!fragment.startsWith(PREFIX) || fragment === PREFIX) return undefined;
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = inflateSync(strToU8(binary, true), { out: new Uint8Array(MAX_BYTES) });
    return bytes.length < MAX_BYTES
      ? new TextDecoder("utf-8", { fatal: true }).decode(bytes)
      : undefined;
  } catch {
    return undefined;
  }
}
