import { show } from "../../../common/json.js";
import type { LexiconSet } from "../lexicon-set.js";
import type { StyleRule } from "../rule.js";

const identifierOf = (nsid: string): string =>
  nsid
    .split(/[.-]/)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("");

const twins = new WeakMap<LexiconSet, Map<string, string[]>>();

function byIdentifier(set: LexiconSet): Map<string, string[]> {
  let found = twins.get(set);
  if (found) return found;
  twins.set(set, (found = new Map<string, string[]>()));
  for (const id of set.around.ids)
    found.set(identifierOf(id), [...(found.get(identifierOf(id)) ?? []), id]);
  return found;
}

export const nsidIdentifier: StyleRule = {
  name: "nsid-identifier",
  description: "An NSID gives generators a valid identifier, and one of its own.",
  isBreaking: true,
  check({ kind, document: { id } }, set) {
    if (kind !== "document") return;
    const twin = byIdentifier(set)
      .get(identifierOf(id))
      ?.find((other) => other !== id);
    if (twin) {
      return `${id} and ${twin} both become ${identifierOf(id)} in the code from @atproto/lex-cli and atcute, which then fails to build. Rename one.`;
    }
    const segment = id.split(".").find((each) => /^\d/.test(each));
    return (
      segment &&
      `@atproto/lex-cli crashes on the segment ${show(segment)}, which starts with a digit. Use a domain whose names start with letters, or another generator.`
    );
  },
};
