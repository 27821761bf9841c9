import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { REPO_ACTIONS, targetsKey } from "../../lexicon/permissions.js";
import type { LexiconDocument, Permission } from "../../lexicon/types.js";
import { acceptsMime } from "../../lexicon/values.js";
import { placesOf } from "../../lexicon/walk.js";
import { reasonsToDrop } from "../rules/permissions.js";
import type { OAuthScope } from "./syntax.js";

export const ACTIONS = REPO_ACTIONS.map(String);

/** The entries of a permission set that a PDS does not drop. */
export function entriesOfSet(document: LexiconDocument | undefined): Permission[] {
  return (document ? placesOf(document) : []).flatMap((place) =>
    place.kind === "permission" && reasonsToDrop(place, place.node).next().done ? place.node : [],
  );
}

/** What some scopes allow, as a PDS decides it. */
export class Grants {
  private readonly scopes: OAuthScope[];

  constructor(scopes: OAuthScope[], index: LexiconIndex) {
    this.scopes = scopes.flatMap((scope) =>
      scope.resource === "include" ? expand(scope, index) : scope,
    );
  }

  private has(
    resource: string,
    isWanted: (params: OAuthScope["params"]) => boolean = () => true,
  ): boolean {
    return this.scopes.some((scope) => scope.resource === resource && isWanted(scope.params));
  }

  /** The actions on a collection that are not allowed. */
  lackedActions(nsid: string): string[] {
    if (this.has("transition:generic")) return [];
    return ACTIONS.filter(
      (wanted) =>
        !this.has(
          "repo",
          ({ collection, action }) =>
            takes(collection, nsid) && (!action?.length || action.includes(wanted)),
        ),
    );
  }

  /** @param service Undefined asks whether any service may be called. */
  allowsMethod(nsid: string, service: string | undefined): boolean {
    return (
      this.has(nsid.startsWith("chat.bsky.") ? "transition:chat.bsky" : "transition:generic") ||
      this.has(
        "rpc",
        ({ lxm, aud }) => takes(lxm, nsid) && (service === undefined || takes(aud, service)),
      )
    );
  }

  /** @param type It may end in `*`, and then all that it stands for must be allowed. */
  allowsBlob(type: string): boolean {
    return (
      this.has("transition:generic") ||
      this.has("blob", ({ accept = [] }) => acceptsMime(accept, type))
    );
  }
}

function takes(values: string[] | undefined, wanted: string): boolean {
  return values?.some((value) => value === "*" || value === wanted) ?? false;
}

/** An entry that inherits its audience grants nothing where the scope names none. */
function expand(
  { params: { nsid = [], aud = [] } }: OAuthScope,
  index: LexiconIndex,
): OAuthScope[] {
  const listOf = (value: unknown): string[] => [value ?? []].flat().map(String);
  return entriesOfSet(index.document(nsid[0] ?? "")).flatMap((entry) => {
    const { resource, inheritAud } = entry;
    const key = targetsKey(resource);
    const params = {
      [key]: listOf(entry[key]),
      action: listOf(entry.action),
      aud: inheritAud === true ? aud : listOf(entry.aud),
    };
    return resource === "rpc" && params.aud.length === 0 ? [] : { resource, params };
  });
}
