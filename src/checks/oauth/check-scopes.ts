import { getOwn, quoteValue } from "../../common/json.js";
import { findClosestName } from "../../common/spelling-suggestions.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isMethodKind } from "../../lexicon/types.js";
import type { AccessNeeds } from "./required-scopes.js";
import { ACTIONS, ScopeGrants } from "./scope-grants.js";
import { parseScope, type OAuthScope } from "./scope-syntax.js";

export interface ScopeCheck {
  /** Errors that stop a login, and scopes that no server accepts or that name nothing. */
  errors: string[];
  warnings: string[];
  /** Permission sets that were not found, so their grants are unknown. */
  unknownSets: string[];
  /**
   * What the scopes do not grant. A partly granted record has its missing actions after its name.
   */
  uncovered: Omit<AccessNeeds, "sets">;
}

export interface ScopeContext {
  index: LexiconIndex;
  needs: AccessNeeds;
  owns: (nsid: string) => boolean;
  /** The service that implements the methods. If absent, a grant for any service counts. */
  aud?: string;
}

const EXPECTED_TARGETS: Record<
  string,
  [parameter: string, noun: string, isKind: (type: string) => boolean]
> = {
  include: ["nsid", "permission set", (type) => type === "permission-set"],
  repo: ["collection", "record", (type) => type === "record"],
  rpc: ["lxm", "method", isMethodKind],
};

export function checkScopes(text: string, { index, needs, owns, aud }: ScopeContext): ScopeCheck {
  const words = text.split(/\s+/).filter(Boolean);
  const isSpacesScope = (word: string): boolean => /^space[:?]/.test(word);
  const results = [...new Set(words)]
    .filter((word) => !isSpacesScope(word))
    .map((word) => ({ word, parsed: parseScope(word) }));
  const scopes = results.flatMap(({ parsed }) => (typeof parsed === "string" ? [] : parsed));
  const errors = results.flatMap(({ word, parsed }) =>
    (typeof parsed === "string" ? [parsed] : checkScopeNsids(parsed, index, owns)).map(
      (error) => `${quoteValue(word)}: ${error}`,
    ),
  );

  const grants = new ScopeGrants(scopes, index);
  const sets = scopes.flatMap(({ params }) => params.nsid ?? []);
  return {
    errors: [...checkScopeList(text, words), ...errors],
    warnings: words
      .filter(isSpacesScope)
      .map(
        (word) =>
          `${quoteValue(word)}: Spaces are not in the specification. It is not checked, and servers that do not know it grant nothing for it.`,
      ),
    unknownSets: sets.filter((nsid) => !index.document(nsid) && !owns(nsid)),
    uncovered: {
      records: needs.records.flatMap((nsid) => {
        const actions = grants.getMissingActions(nsid);
        if (actions.length === 0) return [];
        return actions.length < ACTIONS.length ? `${nsid} (${actions.join(", ")})` : nsid;
      }),
      methods: needs.methods.filter((nsid) => !grants.allowsMethod(nsid, aud)),
      blobs: needs.blobs.filter((type) => !grants.allowsBlob(type)),
    },
  };
}

/** Each of these errors makes a server reject the whole client. */
function checkScopeList(text: string, words: string[]): string[] {
  const stray = /^\s|\s$|\s\s|[^\S ]/.exec(text);
  const place =
    stray?.index === 0
      ? "at its start"
      : `after ${quoteValue(text.slice(0, stray?.index).split(/\s/).at(-1))}`;
  const repeated = new Set(words.filter((word, index) => words.indexOf(word) !== index));
  const errors: string[] = [];
  if (!words.includes("atproto"))
    errors.push('The scope "atproto" is missing, and every client needs it. Add it.');
  if (stray) {
    errors.push(
      `The scope has stray white space ${place}, so every login fails. Put exactly one space between scopes, and none around them.`,
    );
  }
  for (const word of repeated)
    errors.push(`${quoteValue(word)}: It is listed twice, so every login fails. Keep one.`);
  for (const word of words) {
    const [char] = /[^!-~]|["\\]/u.exec(word) ?? [];
    if (char === undefined) continue;
    errors.push(
      `${quoteValue(word)}: A scope cannot hold ${quoteValue(char)}, so every login fails. Remove it, or escape it with %.`,
    );
  }
  return errors;
}

function checkScopeNsids(
  { resource, params }: OAuthScope,
  index: LexiconIndex,
  owns: (nsid: string) => boolean,
): string[] {
  const expected = getOwn(EXPECTED_TARGETS, resource);
  if (!expected) return [];
  const [parameter, noun, isKind] = expected;
  return (params[parameter] ?? []).flatMap((nsid) => {
    const document = index.document(nsid);
    if (document)
      return isKind(document.defs.main?.type ?? "")
        ? []
        : `${nsid} is not a ${noun}. Name one, or remove this.`;
    const closest = findClosestName(
      nsid,
      index.documents.map(({ id }) => id),
    );
    return owns(nsid)
      ? `${nsid} does not exist. ${closest ? `Did you mean ${closest}?` : "Remove this, or define it."}`
      : [];
  });
}
