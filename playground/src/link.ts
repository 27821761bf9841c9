import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

// Links outlive releases. A new encoding needs a new prefix, and this one must still be read.
const PREFIX = "#v1=";
const MAX_BYTES = 2_000_000;

/** The source, deflated and in base64url. A fragment is never sent to the server. */
export function toFragment(source: string): string {
  const binary = strFromU8(deflateSync(strToU8(source), { level: 9 }), true);
  return PREFIX + btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Undefined if the fragment is not one of ours, is cut short, or unpacks to too much. */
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
