import { getOwn } from "../common/json.js";
import { formatRef, getDirectRefs, isNsid, toCanonicalRef } from "./refs.js";
import type { Def, Field, LexiconDocument, Params } from "./types.js";

export const STRONG_REF = "com.atproto.repo.strongRef";

const POINTS_TO_SENTENCE = /(?<!\S)Points to (`[^`\s]+`(?:(?:, or|,| or) `[^`\s]+`)*)(?:\.|$)/g;

/**
 * Lexicon has no key for a link's target, so a "Points to" sentence in its description names it.
 */
export function parseLinkTargets(description = ""): string[] {
  return parsePointsToNames(description).filter(isNsid);
}

/**
 * Returns every name in the "Points to" sentence, including invalid NSIDs. If none is an NSID, the
 * sentence is about something else, and the result is empty.
 */
export function parsePointsToNames(description = ""): string[] {
  if (!description.includes("Points to")) return [];
  const list = [...description.matchAll(POINTS_TO_SENTENCE)].at(-1)?.[1] ?? "";
  const names = list
    .split("`")
    .filter((_, index) => index % 2)
    .map((name) => name.replace(/#main$/, ""));
  return names.some(isNsid) ? [...new Set(names)] : [];
}

function formatPointsTo(targets: string[]): string {
  const names = targets.map((nsid) => `\`${nsid}\``);
  return `Points to ${[names.slice(0, -1).join(", "), names.at(-1)].filter(Boolean).join(" or ")}.`;
}

export function appendLinkTargets(description: string | undefined, targets: string[]): string {
  const text = description?.trimEnd() ?? "";
  return text + getSentenceSeparator(text) + formatPointsTo(targets);
}

function getSentenceSeparator(text: string): string {
  if (text === "") return "";
  if (text.endsWith("```")) return "\n";
  const endsSentence = /[.!?:…。！？]["')\]*_`]*$/.test(text);
  return endsSentence ? " " : ". ";
}

/** The inverse of `appendLinkTargets`. Undefined if that could not have made this description. */
export function stripLinkTargets(description = ""): string | undefined {
  const targets = parseLinkTargets(description);
  const rest = description.slice(0, -formatPointsTo(targets).length).trimEnd();
  return targets.length && appendLinkTargets(rest, targets) === description ? rest : undefined;
}

export const isAtUri = (schema: Def | Field | Params | undefined): boolean =>
  schema?.type === "string" && schema.format === "at-uri";

/** Whether a schema is a strong ref, or a project's own object of the same shape. */
export function hasStrongRefShape(schema: Def | Field | Params): boolean {
  if (schema.type !== "object") return false;
  const { properties } = schema;
  return (
    isAtUri(getOwn(properties, "uri")) &&
    Object.hasOwn(properties, "cid") &&
    Object.keys(properties).length === 2
  );
}

/**
 * Whether a value is an AT-URI, a strong ref, a union with one, or a list of them.
 * @param isLinkDef Is called with each canonical ref.
 */
export function isLink(
  schema: Def | Field,
  nsid: string,
  isLinkDef: (ref: string) => boolean = () => false,
): boolean {
  if (schema.type === "array") return isLink(schema.items, nsid, isLinkDef);
  const refs = getDirectRefs(schema);
  return (
    isAtUri(schema) ||
    hasStrongRefShape(schema) ||
    refs.map((ref) => toCanonicalRef(ref, nsid)).some((ref) => ref === STRONG_REF || isLinkDef(ref))
  );
}

/** The refs of the defs that are links. */
export function findLinkDefs(documents: LexiconDocument[]): string[] {
  return documents.flatMap(({ id: nsid, defs }) =>
    Object.entries(defs).flatMap(([name, def]) =>
      isLink(def, nsid) ? formatRef({ nsid, name }) : [],
    ),
  );
}
