import { quoteValue } from "../../common/json.js";
import { findClosestName } from "../../common/spelling-suggestions.js";
import { canGrant, getPermissionTargetsKey, REPO_ACTIONS } from "../../lexicon/permissions.js";
import { getNsidGroup, isNsid } from "../../lexicon/refs.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import type { Permission } from "../../lexicon/types.js";
import { definesKey, PERMISSION_KEYS, type Place } from "../../lexicon/walk-document.js";
import type { Rule, RuleContext } from "./rule.js";

export const checkPermissions: Rule = (place, context) => {
  if (place.kind === "permission") {
    for (const reason of findDropReasons(place, place.node)) {
      const message = `A PDS drops this whole entry without an error, because ${reason}`;
      context.report(place, undefined, "dropped-permission", message);
    }
    checkTargetKinds(place, place.node, context);
  }
  if (place.kind !== "permission-set") return;
  for (const key of ["title:lang", "detail:lang"] as const) {
    for (const tag of Object.keys(place.node[key] ?? {})) {
      if (hasFormat(tag, "language")) continue;
      const message = `${quoteValue(tag)} is not a language tag, and the official SDKs reject it. Write one such as "fr" or "pt-BR".`;
      context.report(place, key, "unusable-value", message);
    }
  }
};

/** Yields each reason why a PDS would silently drop this entry of a permission set. */
export function* findDropReasons(place: Place, entry: Permission): Generator<string> {
  if (entry.resource !== "repo" && entry.resource !== "rpc") {
    yield describeUngrantableResource(entry.resource);
    return;
  }
  for (const key of Object.keys(entry)) {
    if (definesKey(place, key)) continue;
    const closest = findClosestName(key, PERMISSION_KEYS[entry.resource] ?? []);
    yield `it has the unknown key ${quoteValue(key)}. ${closest ? `Did you mean ${quoteValue(closest)}?` : "Remove that."}`;
  }
  yield* checkTargets(entry, getNsidGroup(place.document.id));
  yield* entry.resource === "repo" ? checkActions(entry) : checkAudience(entry);
}

const RESOURCES = ["repo", "rpc", "blob", "account", "identity"];

export function isFutureResource(resource: string): boolean {
  return !RESOURCES.includes(resource) && !findClosestName(resource, RESOURCES);
}

function describeUngrantableResource(resource: string): string {
  if (isFutureResource(resource)) {
    return `the resource ${quoteValue(resource)} is not in the specification. It is kept as it is, for servers that know it.`;
  }
  const closest = findClosestName(resource, ["repo", "rpc"]);
  const fix = closest
    ? `Did you mean ${quoteValue(closest)}?`
    : "Have the app request it as a scope of its own.";
  return `a set can grant only repo and rpc, not ${quoteValue(resource)}. ${fix}`;
}

function* checkTargets(entry: Permission, group: string): Generator<string> {
  const key = getPermissionTargetsKey(entry.resource);
  const targets = entry[key];
  if (!Array.isArray(targets) || targets.length === 0) {
    yield `${key} is not a list of NSIDs. List at least one.`;
    return;
  }
  for (const target of targets) {
    if (!isNsid(target)) {
      yield `${quoteValue(target)} is not an NSID, and a set allows no wildcard. List each lexicon.`;
    } else if (!target.startsWith(`${group}.`)) {
      yield `${target} is outside the set's own group, ${group}. Move the set up, or have the app request that scope itself.`;
    }
  }
}

function* checkActions({ action }: Permission): Generator<string> {
  if (action === undefined) return;
  if (!Array.isArray(action) || !action.length || !action.every((a) => REPO_ACTIONS.includes(a))) {
    yield `action is ${quoteValue(action)}. List create, update or delete, or leave it out for all three.`;
  }
}

function* checkAudience({ aud, inheritAud }: Permission): Generator<string> {
  if (aud === undefined) {
    if (inheritAud !== true) yield 'it has no audience. Set inheritAud: true, or aud: "*".';
  } else if (aud !== "*") {
    yield `a set cannot fix the audience ${quoteValue(aud)}. Use inheritAud: true, or aud: "*".`;
  } else if (inheritAud !== undefined) {
    yield "inheritAud stands beside aud. Keep one of them.";
  }
}

function checkTargetKinds(place: Place, entry: Permission, context: RuleContext): void {
  const isRepo = entry.resource === "repo";
  const targets = entry[getPermissionTargetsKey(entry.resource)];
  if (!Array.isArray(targets) || (!isRepo && entry.resource !== "rpc")) return;
  for (const nsid of targets.filter(isNsid)) {
    const kind = context.scope.getKind({ nsid, name: "main" });
    if (!kind || kind === "missing" || canGrant(entry.resource, kind)) continue;
    const expected = isRepo ? "record" : "method";
    const message = `${nsid} is not a ${expected}, so granting it has no use. List a ${expected}.`;
    context.report(place, undefined, "ref-target", message);
  }
}
