import { quoteValue } from "../../../common/json.js";
import type { LexiconSet } from "../lexicon-set.js";
import type { StyleRule } from "../rule.js";

const toIdentifier = (nsid: string): string =>
  nsid
    .split(/[.-]/)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("");

const groupCache = new WeakMap<LexiconSet, Map<string, string[]>>();

function groupByIdentifier(set: LexiconSet): Map<string, string[]> {
  const cached = groupCache.get(set);
  if (cached) return cached;
  const groups = new Map<string, string[]>();
  for (const id of set.scope.ids) {
    const identifier = toIdentifier(id);
    groups.set(identifier, [...(groups.get(identifier) ?? []), id]);
  }
  groupCache.set(set, groups);
  return groups;
}

export const nsidIdentifier: StyleRule = {
  name: "nsid-identifier",
  description: "An NSID gives generators a valid identifier, and one of its own.",
  isBreaking: true,
  check({ kind, document: { id } }, set) {
    if (kind !== "document") return;
    const clashingId = groupByIdentifier(set)
      .get(toIdentifier(id))
      ?.find((other) => other !== id);
    if (clashingId) {
      return `${id} and ${clashingId} both become ${toIdentifier(id)} in the code from @atproto/lex-cli and atcute, which then fails to build. Rename one.`;
    }
    const segment = id.split(".").find((each) => /^\d/.test(each));
    return (
      segment &&
      `@atproto/lex-cli crashes on the segment ${quoteValue(segment)}, which starts with a digit. Use a domain whose names start with letters, or another generator.`
    );
  },
};
