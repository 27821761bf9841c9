import { isNsid } from "@atcute/lexicons/syntax";
import type { Def, Field, Params } from "./types.js";

export { isNsid };

export interface DefAddress {
  nsid: string;
  name: string;
}

/** Whether an id is a domain with no name after it, such as `com.example`. */
export function isShortNsid(id: string): boolean {
  return id.split(".").length === 2 && isNsid(`${id}.name`);
}

/** Everything before the last segment: `com.example.feed` for `com.example.feed.post`. */
export function getNsidGroup(nsid: string): string {
  return nsid.slice(0, Math.max(0, nsid.lastIndexOf(".")));
}

export function getLastSegment(nsid: string): string {
  return nsid.slice(nsid.lastIndexOf(".") + 1);
}

/** `com`, `com.example` and `com.example.feed` for `com.example.feed.post`. */
export function getNsidPrefixes(nsid: string): string[] {
  const segments = nsid.split(".");
  return segments.slice(1).map((_, index) => segments.slice(0, index + 1).join("."));
}

/** Sorts by code unit, so that the order is the same in every locale. */
export function compareIds(a: { id: string }, b: { id: string }): number {
  return a.id < b.id ? -1 : 1;
}

export function nsidToPath(nsid: string, extension: string): string {
  return `${nsid.replaceAll(".", "/")}${extension}`;
}

/** Where a ref written in the document `from` points. SDKs also accept a `lex:` prefix. */
export function parseRef(ref: string, from: string): DefAddress {
  const bare = ref.startsWith("lex:") ? ref.slice("lex:".length) : ref;
  const hash = bare.indexOf("#");
  if (hash === -1) return { nsid: bare, name: "main" };
  return { nsid: bare.slice(0, hash) || from, name: bare.slice(hash + 1) };
}

/** Formats a ref as data spells it in `$type` and for tokens: `main` is the bare NSID. */
export function formatRef({ nsid, name }: DefAddress): string {
  return name === "main" ? nsid : `${nsid}#${name}`;
}

export function formatRelativeRef(from: string, address: DefAddress): string {
  return address.nsid === from ? `#${address.name}` : formatRef(address);
}

export function toCanonicalRef(ref: string, from: string): string {
  return formatRef(parseRef(ref, from));
}

/** The refs of a ref or a union, as written. Other schemas have none of their own. */
export function getDirectRefs(schema: Def | Field | Params): readonly string[] {
  if (schema.type === "ref") return [schema.ref];
  return schema.type === "union" ? schema.refs : [];
}

/** `com.example` for `com.example.feed.post`. */
export function getNsidDomain(nsid: string): string {
  return nsid.split(".", 2).join(".");
}
