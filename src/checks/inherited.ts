import { formatPath, isObject, show, valueAtPath } from "../common/json.js";
import type { Finding } from "../lexicon/findings.js";
import { checkShape } from "../lexicon/shape.js";
import type { Surroundings } from "../lexicon/surroundings.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { checkRules } from "./rules/index.js";

/** The faults that a lexicon had when it was adopted, by place. One is listed as often as it occurs there. */
export type Inherited = Map<string, string[]>;

const MAX_VALUE_LENGTH = 200;

export function faultsOf(document: LexiconDocument, around: Surroundings): Finding[] {
  return [...checkShape(document), ...checkRules(document, around)];
}

export function asInherited(document: LexiconDocument, findings: Finding[]): Inherited {
  const inherited: Inherited = new Map();
  for (const { place, entry, same } of groupsOf(document, findings))
    inherited.set(place, [...(inherited.get(place) ?? []), ...same.map(() => entry)]);
  return inherited;
}

/** Where a fault occurs more often than it did, none of them counts as inherited. */
export function inheritedAmong(
  document: LexiconDocument,
  findings: Finding[],
  inherited: Inherited | undefined,
): Set<Finding> {
  return new Set(
    (inherited ? groupsOf(document, findings) : []).flatMap(({ place, entry, same }) => {
      const allowed = inherited?.get(place)?.filter((each) => each === entry).length ?? 0;
      return same.length <= allowed ? same : [];
    }),
  );
}

/** What the inherited dangling refs point at, in full. */
export function danglingIn(inherited: Inherited): string[] {
  return [...inherited.values()]
    .flat()
    .flatMap((entry) => /^dangling-ref (.*)/.exec(entry)?.[1]?.split(",") ?? []);
}

interface Group {
  place: string;
  entry: string;
  same: Finding[];
}

/** A fault goes by its value, and not by its index, so that it survives a move and hides no other. */
function groupsOf(document: LexiconDocument, findings: Finding[]): Group[] {
  const groups = new Map<string, Group>();
  for (const finding of findings) {
    const { code, path, message } = finding;
    const place = formatPath(path).replace(/\[\d+\]/g, "[]") || ".";
    const value = valueAtPath(document, path);
    const isWhole = value !== undefined && (!isObject(value) || typeof path.at(-1) === "number");
    const entry = isWhole
      ? `${code} ${spelled(culpritsIn(value, message), document.id).slice(-MAX_VALUE_LENGTH)}`
      : code;
    const group = groups.get(`${place} ${entry}`) ?? { place, entry, same: [] };
    groups.set(`${place} ${entry}`, group);
    group.same.push(finding);
  }
  return [...groups.values()];
}

/** Of a list, only the items that the message names, so that the list can grow. */
function culpritsIn(value: unknown, message: string): unknown {
  const named = Array.isArray(value) ? value.filter((item) => message.includes(show(item))) : [];
  return named.length > 0 ? named : value;
}

/** The same for each way to write a ref, and each order of keys. */
function spelled(value: unknown, id: string): string {
  if (typeof value !== "object" || value === null)
    return String(value)
      .replace(/^lex:/, "")
      .replace(/^#/, `${id}#`)
      .replace(/#main$/, "");
  const parts = Array.isArray(value)
    ? value.map((item) => spelled(item, id))
    : Object.entries(value)
        .map(([key, child]) => `${key}=${spelled(child, id)}`)
        .sort();
  return parts.join(Array.isArray(value) ? "," : " ");
}
