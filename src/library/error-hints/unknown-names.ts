import { getNamespaceFullName, type Namespace, type Program } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { findClosestName } from "../../common/spelling-suggestions.js";
import { formatTruncatedList } from "../../common/text.js";
import { isTopLevelDomain } from "../../lexicon/domain-names.js";
import { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { getNsidDomain, isNsid } from "../../lexicon/refs.js";
import { getEnclosingNamespace } from "../ast-helpers.js";
import { getNamespacesOption } from "../emitter-options.js";
import {
  findMainName,
  findMember,
  getLookupScopes,
  getMemberNames,
  getNameSegments,
} from "../namespace-lookup.js";
import { renameIdentifier } from "../quick-fixes.js";
import type { Hint } from "./hint.js";
import { suggestDecorator, suggestType, type Suggestion } from "./name-suggestions.js";
import { checkShadowedName } from "./shadowed-names.js";

/** How far a reference resolves. */
interface Lookup {
  path: string[];
  /** The index of the first segment that does not resolve. */
  unresolvedIndex: number;
  /** The namespace that lacks that segment. */
  scope?: Namespace;
}

/** Returns all of `a.b.C`, given any part of it. */
function getQualifiedName(node: Node): Node {
  if (node.kind === SyntaxKind.TypeReference || node.kind === SyntaxKind.DecoratorExpression)
    return node.target;
  return node.parent?.kind === SyntaxKind.MemberExpression ? getQualifiedName(node.parent) : node;
}

function lookUp(program: Program, name: Node): Lookup {
  const path = getNameSegments(name);
  const [first = ""] = path;
  const firstScope = getLookupScopes(program, name).find((scope) => findMember(scope, first));
  let found =
    first === "global"
      ? program.getGlobalNamespaceType()
      : firstScope && findMember(firstScope, first);
  let unresolvedIndex = 0;
  let scope: Namespace | undefined;
  while (found?.kind === "Namespace" && unresolvedIndex < path.length) {
    scope = found;
    found = findMember(scope, path[++unresolvedIndex] ?? "");
  }
  return { path, unresolvedIndex, scope };
}

export function getUnknownNameHint(program: Program, node: Node): Hint | undefined {
  const name = getQualifiedName(node);
  const lookup = lookUp(program, name);
  const { path, unresolvedIndex, scope } = lookup;
  const word = path[unresolvedIndex];
  if (word === undefined) return undefined;
  const identifier = getSegmentFromEnd(name, path.length - 1 - unresolvedIndex);
  if (isDecoratorName(name)) {
    const decorators = getLookupScopes(program, name).flatMap(({ decoratorDeclarations }) => [
      ...decoratorDeclarations.keys(),
    ]);
    return toHint(
      identifier,
      suggestDecorator(word) ?? { name: findClosestName(word, decorators) },
    );
  }
  if (checkShadowedName(program, name.parent ?? name)) return undefined;

  const mainName = /^[Mm]ain$/.test(word) && scope && findMainName(scope);
  if (mainName && !/^[Mm]ain$/.test(mainName)) {
    const declaration = scope.operations.has(mainName) ? "op main" : "model Main";
    return { text: `Its main def is named ${mainName}. Rename that to \`${declaration}\`.` };
  }

  const candidates = (scope ? [scope] : getLookupScopes(program, name)).flatMap(getMemberNames);
  const suggestion = toHint(
    identifier,
    (path.length === 1 && suggestType(word)) || { name: findClosestName(word, candidates) },
  );
  const nsid = getMissingNsid(lookup);
  if (nsid === undefined) return suggestion ?? (scope ? getMemberListHint(scope) : undefined);
  const text = describeMissingLexicon(nsid, isOwnLexicon(program, nsid, name), endsInDefName(path));
  return { text: suggestion ? `${suggestion.text} If not: ${text}` : text, fix: suggestion?.fix };
}

function isDecoratorName(name: Node): boolean {
  const { parent } = name;
  const isDecorator =
    parent?.kind === SyntaxKind.DecoratorExpression ||
    parent?.kind === SyntaxKind.AugmentDecoratorStatement;
  return isDecorator && parent.target === name;
}

function describeMissingLexicon(nsid: string, isOwn: boolean, hasDefName: boolean): string {
  const defAdvice = hasDefName ? "" : ", and refer to a def in it, such as its Main";
  if (isOwn) {
    return `You have no lexicon ${nsid} yet. Declare \`namespace ${nsid}\`, or import the file that does${defAdvice}.`;
  }
  const lead = hasDefName ? "Fetch it with" : `Fetch it${defAdvice}. Run`;
  return `The lexicon ${nsid} is not in this project. ${lead}: tsp-lexicon pull ${nsid}`;
}

function getMemberListHint(scope: Namespace): Hint | undefined {
  const names = getMemberNames(scope).filter((name) => !scope.namespaces.has(name));
  return names.length ? { text: `It has: ${formatTruncatedList(names)}.` } : undefined;
}

/** Without the `namespaces` option, the user owns the lexicons in the referring namespace's domain. */
function isOwnLexicon(program: Program, nsid: string, reference: Node): boolean {
  const namespaces = getNamespacesOption(program);
  if (namespaces.length > 0) return new NsidPatterns(namespaces).matches(nsid);
  const enclosing = getEnclosingNamespace(program, reference);
  return (
    enclosing !== undefined &&
    getNsidDomain(getNamespaceFullName(enclosing)) === getNsidDomain(nsid)
  );
}

const endsInDefName = (path: string[]): boolean => /^([A-Z]|main$)/.test(path.at(-1) ?? "");

/** The NSID that a reference names, if nothing declares that lexicon. */
export function findMissingLexicon(program: Program, node: Node): string | undefined {
  const name = getQualifiedName(node);
  return checkShadowedName(program, name.parent ?? name)
    ? undefined
    : getMissingNsid(lookUp(program, name));
}

function getMissingNsid({ path, unresolvedIndex, scope }: Lookup): string | undefined {
  const end = endsInDefName(path) ? path.length - 1 : path.length;
  const isAbsent =
    unresolvedIndex < end ||
    (scope !== undefined && getMemberNames(scope).length === scope.namespaces.size);
  if (!isAbsent) return undefined;

  const absolute = path.slice(path[0] === "global" ? 1 : 0, end).join(".");
  if (isNsid(absolute) && isTopLevelDomain(absolute.split(".")[0])) return absolute;
  // A path such as atproto.repo.strongRef is relative to an enclosing namespace.
  const resolved =
    scope && [getNamespaceFullName(scope), ...path.slice(unresolvedIndex, end)].join(".");
  return isNsid(resolved) ? resolved : undefined;
}

function getSegmentFromEnd(name: Node, fromEnd: number): Node {
  if (name.kind !== SyntaxKind.MemberExpression) return name;
  return fromEnd === 0 ? name.id : getSegmentFromEnd(name.base, fromEnd - 1);
}

function toHint(identifier: Node, { name, advice }: Suggestion): Hint | undefined {
  const at = identifier.parent?.kind === SyntaxKind.DecoratorExpression ? "@" : "";
  const text = [name && `Did you mean ${at}${name}?`, advice].filter(Boolean).join(" ");
  return text
    ? { text, fix: name === undefined ? undefined : renameIdentifier(identifier, name) }
    : undefined;
}
