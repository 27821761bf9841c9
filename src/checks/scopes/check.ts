import { own, show } from "../../common/json.js";
import { nearMiss } from "../../common/near-miss.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isMethodKind } from "../../lexicon/types.js";
import { ACTIONS, Grants } from "./grants.js";
import type { Needs } from "./needs.js";
import { parseScope, type OAuthScope } from "./syntax.js";

export interface ScopeCheck {
  /** What stops a login, and scopes that no server accepts or that name nothing. */
  faults: string[];
  warnings: string[];
  /** Sets whose grants are not known, since they were not found. */
  unknownSets: string[];
  /** A record that lacks only some actions has them after its name. */
  uncovered: Omit<Needs, "sets">;
}

export interface ScopeContext {
  index: LexiconIndex;
  needs: Needs;
  owns: (nsid: string) => boolean;
  /** The service that answers the methods. Without it, a grant for any will do. */
  aud?: string;
}

const WANTED: Record<string, [parameter: string, noun: string, isKind: (type: string) => boolean]> =
  {
    include: ["nsid", "permission set", (type) => type === "permission-set"],
    repo: ["collection", "record", (type) => type === "record"],
    rpc: ["lxm", "method", isMethodKind],
  };

export function checkScopes(text: string, { index, needs, owns, aud }: ScopeContext): ScopeCheck {
  const words = text.split(/\s+/).filter(Boolean);
  const isSpace = (word: string): boolean => /^space[:?]/.test(word);
  const written = [...new Set(words)]
    .filter((each) => !isSpace(each))
    .map((each) => ({ each, parsed: parseScope(each) }));
  const scopes = written.flatMap(({ parsed }) => (typeof parsed === "string" ? [] : parsed));
  const faults = written.flatMap(({ each, parsed }) =>
    (typeof parsed === "string" ? [parsed] : faultsInNames(parsed, index, owns)).map(
      (fault) => `${show(each)}: ${fault}`,
    ),
  );

  const grants = new Grants(scopes, index);
  const sets = scopes.flatMap(({ params }) => params.nsid ?? []);
  return {
    faults: [...faultsInList(text, words), ...faults],
    warnings: words
      .filter(isSpace)
      .map(
        (each) =>
          `${show(each)}: Spaces are not in the specification. It is not checked, and servers that do not know it grant nothing for it.`,
      ),
    unknownSets: sets.filter((nsid) => !index.document(nsid) && !owns(nsid)),
    uncovered: {
      records: needs.records.flatMap((nsid) => {
        const actions = grants.lackedActions(nsid);
        return actions.length === 0
          ? []
          : actions.length < ACTIONS.length
            ? `${nsid} (${actions.join(", ")})`
            : nsid;
      }),
      methods: needs.methods.filter((nsid) => !grants.allowsMethod(nsid, aud)),
      blobs: needs.blobs.filter((type) => !grants.allowsBlob(type)),
    },
  };
}

/** For each of these, a server refuses the client as a whole. */
function faultsInList(text: string, words: string[]): string[] {
  const stray = /^\s|\s$|\s\s|[^\S ]/.exec(text);
  const place =
    stray?.index === 0
      ? "at its start"
      : `after ${show(text.slice(0, stray?.index).split(/\s/).at(-1))}`;
  const repeated = new Set(words.filter((word, index) => words.indexOf(word) !== index));
  return [
    ...(words.includes("atproto")
      ? []
      : ['The scope "atproto" is missing, and every client needs it. Add it.']),
    ...(stray
      ? [
          `The scope has stray white space ${place}, so every login fails. Put exactly one space between scopes, and none around them.`,
        ]
      : []),
    ...[...repeated].map(
      (word) => `${show(word)}: It is listed twice, so every login fails. Keep one.`,
    ),
    ...words.flatMap((word) => {
      const [char] = /[^!-~]|["\\]/u.exec(word) ?? [];
      return char === undefined
        ? []
        : `${show(word)}: A scope cannot hold ${show(char)}, so every login fails. Remove it, or escape it with %.`;
    }),
  ];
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
