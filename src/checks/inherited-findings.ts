import { formatPath, isObject, quoteValue, valueAtPath } from "../common/json.js";
import { checkShape } from "../lexicon/check-meta-schema.js";
import type { Finding } from "../lexicon/findings.js";
import type { RefScope } from "../lexicon/ref-scope.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { checkRules } from "./rules/index.js";

/** The findings that a lexicon had when it was adopted, by path. Each occurrence is listed. */
export type InheritedFindings = Map<string, string[]>;

const MAX_VALUE_LENGTH = 200;

export function checkShapeAndRules(document: LexiconDocument, scope: RefScope): Finding[] {
  return [...checkShape(document), ...checkRules(document, scope)];
}

export function toInheritedFindings(
  document: LexiconDocument,
  findings: Finding[],
): InheritedFindings {
  const inherited: InheritedFindings = new Map();
  for (const { place, entry, occurrences } of groupFindings(document, findings))
    inherited.set(place, [...(inherited.get(place) ?? []), ...occurrences.map(() => entry)]);
  return inherited;
}

/** If a finding occurs more often than it did, none of its occurrences counts as inherited. */
export function selectInheritedFindings(
  document: LexiconDocument,
  findings: Finding[],
  inherited: InheritedFindings | undefined,
): Set<Finding> {
  if (!inherited) return new Set();
  return new Set(
    groupFindings(document, findings).flatMap(({ place, entry, occurrences }) => {
      const allowed = inherited.get(place)?.filter((each) => each === entry).length ?? 0;
      return occurrences.length <= allowed ? occurrences : [];
    }),
  );
}

/** Returns the canonical targets of the inherited dangling refs. */
export function getInheritedDanglingRefs(inherited: InheritedFindings): string[] {
  return [...inherited.values()]
    .flat()
    .flatMap((entry) => /^dangling-ref (.*)/.exec(entry)?.[1]?.split(",") ?? []);
}

interface FindingGroup {
  place: string;
  entry: string;
  occurrences: Finding[];
}

/**
 * Identifies a finding by its value, not its index, so that it survives a move and hides no other.
 */
function groupFindings(document: LexiconDocument, findings: Finding[]): FindingGroup[] {
  const groups = new Map<string, FindingGroup>();
  for (const finding of findings) {
    const { code, path, message } = finding;
    const place = formatPath(path).replace(/\[\d+\]/g, "[]") || ".";
    const value = valueAtPath(document, path);
    const includesValue =
      value !== undefined && (!isObject(value) || typeof path.at(-1) === "number");
    const entry = includesValue
      ? `${code} ${toCanonicalText(getReportedValue(value, message), document.id).slice(-MAX_VALUE_LENGTH)}`
      : code;
    const group = groups.get(`${place} ${entry}`) ?? { place, entry, occurrences: [] };
    groups.set(`${place} ${entry}`, group);
    group.occurrences.push(finding);
  }
  return [...groups.values()];
}

/** For a list, keeps only the items that the message names, so that the list can grow. */
function getReportedValue(value: unknown, message: string): unknown {
  const named = Array.isArray(value)
    ? value.filter((item) => message.includes(quoteValue(item)))
    : [];
  return named.length > 0 ? named : value;
}

/** Serialises a value so that neither the spelling of refs nor the order of keys matters. */
function toCanonicalText(value: unknown, id: string): string {
  if (typeof value !== "object" || value === null)
    return String(value)
      .replace(/^lex:/, "")
      .replace(/^#/, `${id}#`)
      .replace(/#main$/, "");
  const parts = Array.isArray(value)
    ? value.map((item) => toCanonicalText(item, id))
    : Object.entries(value)
        .map(([key, child]) => `${key}=${toCanonicalText(child, id)}`)
        .sort();
  return parts.join(Array.isArray(value) ? "," : " ");
}
