import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isMethodKind, type Def, type LexiconDocument } from "../../lexicon/types.js";
import { acceptsMime } from "../../lexicon/value-constraints.js";
import { listPlaces } from "../../lexicon/walk-document.js";
import { ACTIONS, getEffectivePermissions, ScopeGrants } from "./scope-grants.js";
import { formatScope, parseScope } from "./scope-syntax.js";

/** What an app may want to do with its own lexicons. */
export interface AccessNeeds {
  sets: string[];
  records: string[];
  methods: string[];
  /** MIME types, without those that another one covers. */
  blobs: string[];
}

export function getAccessNeeds(index: LexiconIndex, documents: LexiconDocument[]): AccessNeeds {
  const selectByMainType = (matches: (type: string) => boolean): string[] =>
    documents.filter(({ defs }) => matches(defs.main?.type ?? "")).map(({ id }) => id);
  const records = selectByMainType((type) => type === "record");
  // An app must upload the blobs that it sends in a record or in a procedure's input.
  const inputs = documents.flatMap(({ id: nsid, defs: { main } }) => {
    const schema = main?.type === "procedure" ? main.input?.schema : undefined;
    return schema ? { nsid, def: schema as Def } : [];
  });
  const reached = index.findReachableRefs([
    ...records,
    ...inputs.flatMap(({ nsid, def }) => index.collectRefs(nsid, def)),
  ]);
  const blobs = [...inputs, ...[...reached].flatMap((ref) => index.resolve(ref) ?? [])]
    .flatMap(({ nsid, def }) => listPlaces({ lexicon: 1, id: nsid, defs: { main: def } }))
    .flatMap((place) => (place.kind === "blob" ? (place.node.accept ?? ["*/*"]) : []));
  const distinct = [...new Set(blobs.map((type) => type.toLowerCase()))]
    .filter((type) => typeof parseScope(formatScope("blob", type)) !== "string")
    .sort();
  return {
    sets: selectByMainType((type) => type === "permission-set"),
    records,
    methods: selectByMainType(isMethodKind),
    blobs: distinct.filter(
      (type) =>
        !acceptsMime(
          distinct.filter((other) => other !== type),
          type,
        ),
    ),
  };
}

export interface RequiredScopes {
  scopes: string[];
  /** The methods that these scopes do not grant, because granting them needs an audience. */
  methodsNeedingAudience: string[];
}

/** The fewest scopes that let an app use all of its lexicons. */
export function getRequiredScopes(
  index: LexiconIndex,
  { sets, records, methods, blobs }: AccessNeeds,
  aud: string | undefined,
): RequiredScopes {
  const service = aud === "*" ? undefined : aud;
  const included = sets.map((id) => {
    const isInheriting = getEffectivePermissions(index.document(id)).some(
      ({ inheritAud }) => inheritAud === true,
    );
    return formatScope("include", id, isInheriting ? service : undefined);
  });
  const grants = new ScopeGrants(
    included.map(parseScope).filter((each) => typeof each !== "string"),
    index,
  );
  const uncovered = methods.filter((nsid) => !grants.allowsMethod(nsid, aud));
  const recordScopes = records.flatMap((nsid) => {
    const actions = grants.getMissingActions(nsid);
    const query =
      actions.length < ACTIONS.length
        ? `?${actions.map((each) => `action=${each}`).join("&")}`
        : "";
    return actions.length === 0 ? [] : formatScope("repo", nsid) + query;
  });
  return {
    scopes: [
      "atproto",
      ...included,
      ...recordScopes,
      ...(aud === undefined ? [] : uncovered.map((nsid) => formatScope("rpc", nsid, aud))),
      ...blobs.map((type) => formatScope("blob", type)),
    ],
    methodsNeedingAudience: aud === undefined ? uncovered : [],
  };
}
