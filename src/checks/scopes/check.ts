import { own, show } from "../../common/json.js";
import { nearMiss } from "../../common/near-miss.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isMethodKind } from "../../lexicon/types.js";
import { acceptsMime } from "../../lexicon/values.js";
import { grantsOfSet, type Needs } from "./needs.js";
import { parseScope, type OAuthScope } from "./syntax.js";

export interface ScopeCheck {
  /** Scopes that no server accepts, or that name nothing. */
  faults: string[];
  /** Sets whose grants are not known, since they were not found. */
  unknownSets: string[];
  uncovered: Omit<Needs, "sets">;
}

const WANTED: Record<string, [parameter: string, noun: string, isKind: (type: string) => boolean]> =
  {
    include: ["nsid", "permission set", (type) => type === "permission-set"],
    repo: ["collection", "record", (type) => type === "record"],
    rpc: ["lxm", "method", isMethodKind],
  };

export function checkScopes(
  text: string,
  index: LexiconIndex,
  needs: Needs,
  owns: (nsid: string) => boolean,
): ScopeCheck {
  const written = text
    .split(" ")
    .filter(Boolean)
    .map((each) => ({ each, parsed: parseScope(each) }));
  const scopes = written.flatMap(({ parsed }) => (typeof parsed === "string" ? [] : parsed));
  const faults = written.flatMap(({ each, parsed }) =>
    (typeof parsed === "string" ? [parsed] : faultsInNames(parsed, index, owns)).map(
      (fault) => `${show(each)}: ${fault}`,
    ),
  );
  if (!scopes.some(({ resource }) => resource === "atproto"))
    faults.unshift('The scope "atproto" is missing, and every client needs it. Add it.');

  const valuesOf = (resource: string, name: string): string[] =>
    scopes.flatMap((scope) => (scope.resource === resource && scope.params[name]) || []);
  const fromSets = scopes.flatMap(({ params: { nsid = [], aud = [] } }) =>
    grantsOfSet(index.document(nsid[0] ?? "")).filter(
      ({ needsAudience }) => aud.length > 0 || !needsAudience,
    ),
  );
  const isLegacy = scopes.some(({ resource }) => resource === "transition:generic");
  const lacking = (nsids: string[], resource: string, name: string): string[] => {
    const granted = new Set([
      ...valuesOf(resource, name),
      ...fromSets.filter((grant) => grant.resource === resource).map(({ nsid }) => nsid),
    ]);
    return isLegacy || granted.has("*") ? [] : nsids.filter((nsid) => !granted.has(nsid));
  };
  return {
    faults,
    unknownSets: valuesOf("include", "nsid").filter((nsid) => !index.document(nsid) && !owns(nsid)),
    uncovered: {
      records: lacking(needs.records, "repo", "collection"),
      methods: lacking(needs.methods, "rpc", "lxm"),
      blobs: isLegacy
        ? []
        : needs.blobs.filter((type) => !acceptsMime(valuesOf("blob", "accept"), type)),
    },
  };
}

function faultsInNames(
  { resource, params }: OAuthScope,
  index: LexiconIndex,
  owns: (nsid: string) => boolean,
): string[] {
  const wanted = own(WANTED, resource);
  if (!wanted) return [];
  const [parameter, noun, isKind] = wanted;
  return (params[parameter] ?? []).flatMap((nsid) => {
    const document = index.document(nsid);
    if (document)
      return isKind(document.defs.main?.type ?? "")
        ? []
        : `${nsid} is not a ${noun}. Name one, or remove this.`;
    const meant = nearMiss(
      nsid,
      index.documents.map(({ id }) => id),
    );
    return owns(nsid)
      ? `${nsid} does not exist. ${meant ? `Did you mean ${meant}?` : "Remove this, or define it."}`
      : [];
  });
}
