import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { getPermissionTargetsKey, REPO_ACTIONS } from "../../lexicon/permissions.js";
import type { LexiconDocument, Permission } from "../../lexicon/types.js";
import { acceptsMime } from "../../lexicon/value-constraints.js";
import { listPlaces } from "../../lexicon/walk-document.js";
import { findDropReasons } from "../rules/permissions.js";
import type { OAuthScope } from "./scope-syntax.js";

export const ACTIONS = REPO_ACTIONS.map(String);

/** The entries of a permission set that a PDS does not drop. */
export function getEffectivePermissions(document: LexiconDocument | undefined): Permission[] {
  return (document ? listPlaces(document) : []).flatMap((place) =>
    place.kind === "permission" && findDropReasons(place, place.node).next().done ? place.node : [],
  );
}

/** What some scopes allow, as a PDS decides it. */
export class ScopeGrants {
  private readonly scopes: OAuthScope[];

  constructor(scopes: OAuthScope[], index: LexiconIndex) {
    this.scopes = scopes.flatMap((scope) =>
      scope.resource === "include" ? expandInclude(scope, index) : scope,
    );
  }

  private has(
    resource: string,
    matches: (params: OAuthScope["params"]) => boolean = () => true,
  ): boolean {
    return this.scopes.some((scope) => scope.resource === resource && matches(scope.params));
  }

  /** The actions on a collection that are not allowed. */
  getMissingActions(nsid: string): string[] {
    if (this.has("transition:generic")) return [];
    return ACTIONS.filter(
      (candidate) =>
        !this.has(
          "repo",
          ({ collection, action }) =>
            allows(collection, nsid) && (!action?.length || action.includes(candidate)),
        ),
    );
  }

  /** @param service If undefined, a grant for any service counts. */
  allowsMethod(nsid: string, service: string | undefined): boolean {
    return (
      this.has(nsid.startsWith("chat.bsky.") ? "transition:chat.bsky" : "transition:generic") ||
      this.has(
        "rpc",
        ({ lxm, aud }) => allows(lxm, nsid) && (service === undefined || allows(aud, service)),
      )
    );
  }

  /** @param type If it ends in `*`, every type that it matches must be allowed. */
  allowsBlob(type: string): boolean {
    return (
      this.has("transition:generic") ||
      this.has("blob", ({ accept = [] }) => acceptsMime(accept, type))
    );
  }
}

function allows(values: string[] | undefined, target: string): boolean {
  return values?.some((value) => value === "*" || value === target) ?? false;
}

/** Expands an `include` scope. An entry that inherits its audience needs the scope to name one. */
function expandInclude(
  { params: { nsid = [], aud = [] } }: OAuthScope,
  index: LexiconIndex,
): OAuthScope[] {
  const toStrings = (value: unknown): string[] => [value ?? []].flat().map(String);
  return getEffectivePermissions(index.document(nsid[0] ?? "")).flatMap((entry) => {
    const { resource, inheritAud } = entry;
    const key = getPermissionTargetsKey(resource);
    const params = {
      [key]: toStrings(entry[key]),
      action: toStrings(entry.action),
      aud: inheritAud === true ? aud : toStrings(entry.aud),
    };
    return resource === "rpc" && params.aud.length === 0 ? [] : { resource, params };
  });
}
