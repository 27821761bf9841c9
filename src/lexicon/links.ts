import { own } from "../common/json.js";
import { canonicalRef, fullRef, isNsid } from "./refs.js";
import type { Def, Field, LexiconDocument, Params } from "./types.js";

export const STRONG_REF = "com.atproto.repo.strongRef";

const SENTENCE = /(?<!\S)Points to (`[^`\s]+`(?:(?:, or|,| or) `[^`\s]+`)*)(?:\.|$)/g;

/** Lexicon has no key for what a link points to, so a sentence of its description says it. */
export function targetsStatedIn(description = ""): string[] {
  return namesStatedIn(description).filter(isNsid);
}

/** With any that is no NSID. If none is one, the sentence is about something else. */
export function namesStatedIn(description = ""): string[] {
  if (!description.includes("Points to")) return [];
  const list = [...description.matchAll(SENTENCE)].at(-1)?.[1] ?? "";
  const names = list
    .split("`")
    .filter((_, at) => at % 2)
    .map((name) => name.replace(/#main$/, ""));
  return names.some(isNsid) ? [...new Set(names)] : [];
}

function sentenceFor(targets: string[]): string {
  const names = targets.map((nsid) => `\`${nsid}\``);
  return `Points to ${[names.slice(0, -1).join(", "), names.at(-1)].filter(Boolean).join(" or ")}.`;
}

export function withTargets(description: string | undefined, targets: string[]): string {
  const text = description?.trimEnd() ?? "";
  const isEnded = /[.!?:…。！？]["')\]*_`]*$/.test(text);
  const gap = text === "" ? "" : text.endsWith("```") ? "\n" : isEnded ? " " : ". ";
  return text + gap + sentenceFor(targets);
}

/** The text that `withTargets` makes this very description from. Undefined if there is none. */
export function withoutTargets(description = ""): string | undefined {
  const targets = targetsStatedIn(description);
  const rest = description.slice(0, -sentenceFor(targets).length).trimEnd();
  return targets.length && withTargets(rest, targets) === description ? rest : undefined;
}

export const isAtUri = (schema: Def | Field | Params | undefined): boolean =>
  schema?.type === "string" && schema.format === "at-uri";

/** A strong ref, or a project's own object of that form. */
export function isLikeStrongRef(schema: Def | Field | Params): boolean {
  if (schema.type !== "object") return false;
  const { properties } = schema;
  return (
    isAtUri(own(properties, "uri")) &&
    Object.hasOwn(properties, "cid") &&
    Object.keys(properties).length === 2
  );
}

/**
 * Whether a value is an AT-URI, a strong ref, a union with one, or a list of them.
 * @param isLinkDef Is asked about each ref, in full.
 */
export function isLink(
  schema: Def | Field,
  nsid: string,
  isLinkDef: (ref: string) => boolean = () => false,
): boolean {
  if (schema.type === "array") return isLink(schema.items, nsid, isLinkDef);
  const refs = schema.type === "ref" ? [schema.ref] : schema.type === "union" ? schema.refs : [];
  return (
    isAtUri(schema) ||
    isLikeStrongRef(schema) ||
    refs.map((ref) => canonicalRef(ref, nsid)).some((ref) => ref === STRONG_REF || isLinkDef(ref))
  );
}

/** The refs of the defs that are links. */
export function linkDefsIn(documents: LexiconDocument[]): string[] {
  return documents.flatMap(({ id: nsid, defs }) =>
    Object.entries(defs).flatMap(([name, def]) =>
      isLink(def, nsid) ? fullRef({ nsid, name }) : [],
    ),
  );
}
