import { getNamespaceFullName, type Namespace, type Program } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { nearMiss } from "../../common/near-miss.js";
import { listSome } from "../../common/text.js";
import { isTopLevelDomain } from "../../lexicon/domains.js";
import { Patterns } from "../../lexicon/patterns.js";
import { domainOf, isNsid } from "../../lexicon/refs.js";
import { getNamespacesOption } from "../options.js";
import { renameIdentifier } from "../quick-fixes.js";
import { getEnclosingNamespace } from "../syntax.js";
import { checkShadowedName } from "./hidden-names.js";
import type { Hint } from "./hint.js";
import { findMainName, getMemberNames, findMember, getNameSegments, getLookupScopes } from "./scopes.js";
import { suggestDecorator, suggestType, type Suggestion } from "./vocabulary.js";

/** How far a reference resolves. */
interface Lookup {
  path: string[];
  /** The index of the first name that does not, and the namespace that lacks it. */
  unresolvedIndex: number;
  scope?: Namespace;
}

/** The whole of `a.b.C`, given any part of it. */
function getQualifiedName(node: Node): Node {
  if (node.kind === SyntaxKind.TypeReference || node.kind === SyntaxKind.DecoratorExpression)
    return node.target;
  return node.parent?.kind === SyntaxKind.MemberExpression ? getQualifiedName(node.parent) : node;
}

function lookUp(program: Program, name: Node): Lookup {
  const path = getNameSegments(name);
  const [first = ""] = path;
  const holder = getLookupScopes(program, name).find((scope) => findMember(scope, first));
  let found =
    first === "global" ? program.getGlobalNamespaceType() : holder && findMember(holder, first);
  let [failsAt, scope]: [number, Namespace | undefined] = [0, undefined];
  while (found?.kind === "Namespace" && failsAt < path.length) {
    scope = found;
    found = findMember(scope, path[++failsAt] ?? "");
  }
  return { path, unresolvedIndex: failsAt, scope };
}

export function getUnknownNameHint(program: Program, node: Node): Hint | undefined {
  const name = getQualifiedName(node);
  const lookup = lookUp(program, name);
  const { path, unresolvedIndex: failsAt, scope } = lookup;
  const word = path[failsAt];
  if (word === undefined) return undefined;
  const written = getSegmentFromEnd(name, path.length - 1 - failsAt);
  if (
    name.parent?.kind === SyntaxKind.DecoratorExpression ||
    name.parent?.kind === SyntaxKind.AugmentDecoratorStatement
  ) {
    const known = getLookupScopes(program, name).flatMap(({ decoratorDeclarations }) => [
      ...decoratorDeclarations.keys(),
    ]);
    if (name.parent.target === name)
      return toHint(written, suggestDecorator(word) ?? { name: nearMiss(word, known) });
  }
  if (checkShadowedName(program, name.parent ?? name)) return undefined;

  const misnamed = /^[Mm]ain$/.test(word) && scope && findMainName(scope);
  if (misnamed && !/^[Mm]ain$/.test(misnamed)) {
    const wanted = scope.operations.has(misnamed) ? "op main" : "model Main";
    return { text: `Its main def is named ${misnamed}. Rename that to \`${wanted}\`.` };
  }

  const candidates = (scope ? [scope] : getLookupScopes(program, name)).flatMap(getMemberNames);
  const meant = toHint(
    written,
    (path.length === 1 && suggestType(word)) || { name: nearMiss(word, candidates) },
  );
  const nsid = getMissingNsid(lookup);
  if (nsid === undefined) return meant ?? (scope ? getMemberListHint(scope) : undefined);
  const def = endsInDefName(path) ? "" : ", and refer to a def in it, such as its Main";
  const text = isOwnLexicon(program, nsid, name)
    ? `You have no lexicon ${nsid} yet. Declare \`namespace ${nsid}\`, or import the file that does${def}.`
    : `The lexicon ${nsid} is not in this project. Fetch it${def}${def ? ". Run" : " with"}: tsp-lexicon pull ${nsid}`;
  return { text: meant ? `${meant.text} If not: ${text}` : text, fix: meant?.fix };
}

function getMemberListHint(scope: Namespace): Hint | undefined {
  const names = getMemberNames(scope).filter((name) => !scope.namespaces.has(name));
  return names.length ? { text: `It has: ${listSome(names)}.` } : undefined;
}

/** Where no option says, a lexicon of the same domain as the reference is the user's. */
function isOwnLexicon(program: Program, nsid: string, reference: Node): boolean {
  const namespaces = getNamespacesOption(program);
  if (namespaces.length > 0) return new Patterns(namespaces).owns(nsid);
  const around = getEnclosingNamespace(program, reference);
  return around !== undefined && domainOf(getNamespaceFullName(around)) === domainOf(nsid);
}

const endsInDefName = (path: string[]): boolean => /^([A-Z]|main$)/.test(path.at(-1) ?? "");

/** The NSID that a reference spells, if nothing declares that lexicon. */
export function findMissingLexicon(program: Program, node: Node): string | undefined {
  const name = getQualifiedName(node);
  return checkShadowedName(program, name.parent ?? name)
    ? undefined
    : getMissingNsid(lookUp(program, name));
}

function getMissingNsid({ path, unresolvedIndex: failsAt, scope }: Lookup): string | undefined {
  const end = endsInDefName(path) ? path.length - 1 : path.length;
  const isAbsent =
    failsAt < end || (scope !== undefined && getMemberNames(scope).length === scope.namespaces.size);
  if (!isAbsent) return undefined;

  const asWritten = path.slice(path[0] === "global" ? 1 : 0, end).join(".");
  if (isNsid(asWritten) && isTopLevelDomain(asWritten.split(".")[0])) return asWritten;
  // A path such as atproto.repo.strongRef goes on from a namespace around the reference.
  const resolved = scope && [getNamespaceFullName(scope), ...path.slice(failsAt, end)].join(".");
  return isNsid(resolved) ? resolved : undefined;
}

function getSegmentFromEnd(name: Node, fromEnd: number): Node {
  if (name.kind !== SyntaxKind.MemberExpression) return name;
  return fromEnd === 0 ? name.id : getSegmentFromEnd(name.base, fromEnd - 1);
}

function toHint(written: Node, { name, advice }: Suggestion): Hint | undefined {
  const at = written.parent?.kind === SyntaxKind.DecoratorExpression ? "@" : "";
  const text = [name && `Did you mean ${at}${name}?`, advice].filter(Boolean).join(" ");
  return text ? { text, fix: name === undefined ? undefined : renameIdentifier(written, name) } : undefined;
}
