import { getNamespaceFullName, type Namespace, type Program } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { nearMiss } from "../../common/near-miss.js";
import { listSome } from "../../common/text.js";
import { isTopLevelDomain } from "../../lexicon/domains.js";
import { Patterns } from "../../lexicon/patterns.js";
import { domainOf, isNsid } from "../../lexicon/refs.js";
import { namespacesOption } from "../options.js";
import { rename } from "../quick-fixes.js";
import { namespaceAround } from "../syntax.js";
import { findHiddenName } from "./hidden-names.js";
import type { Hint } from "./hint.js";
import { mainNameIn, memberNames, memberOf, namesIn, scopesAt } from "./scopes.js";
import { suggestDecorator, suggestType, type Suggestion } from "./vocabulary.js";

/** How far a reference resolves. */
interface Lookup {
  path: string[];
  /** The index of the first name that does not, and the namespace that lacks it. */
  failsAt: number;
  scope?: Namespace;
}

/** The whole of `a.b.C`, given any part of it. */
function wholeName(node: Node): Node {
  if (node.kind === SyntaxKind.TypeReference || node.kind === SyntaxKind.DecoratorExpression)
    return node.target;
  return node.parent?.kind === SyntaxKind.MemberExpression ? wholeName(node.parent) : node;
}

function lookUp(program: Program, name: Node): Lookup {
  const path = namesIn(name);
  const [first = ""] = path;
  const holder = scopesAt(program, name).find((scope) => memberOf(scope, first));
  let found =
    first === "global" ? program.getGlobalNamespaceType() : holder && memberOf(holder, first);
  let [failsAt, scope]: [number, Namespace | undefined] = [0, undefined];
  while (found?.kind === "Namespace" && failsAt < path.length) {
    scope = found;
    found = memberOf(scope, path[++failsAt] ?? "");
  }
  return { path, failsAt, scope };
}

export function hintForUnknownName(program: Program, node: Node): Hint | undefined {
  const name = wholeName(node);
  const lookup = lookUp(program, name);
  const { path, failsAt, scope } = lookup;
  const word = path[failsAt];
  if (word === undefined) return undefined;
  const written = identifierAt(name, path.length - 1 - failsAt);
  if (
    name.parent?.kind === SyntaxKind.DecoratorExpression ||
    name.parent?.kind === SyntaxKind.AugmentDecoratorStatement
  ) {
    const known = scopesAt(program, name).flatMap(({ decoratorDeclarations }) => [
      ...decoratorDeclarations.keys(),
    ]);
    if (name.parent.target === name)
      return toHint(written, suggestDecorator(word) ?? { name: nearMiss(word, known) });
  }
  if (findHiddenName(program, name.parent ?? name)) return undefined;

  const misnamed = /^[Mm]ain$/.test(word) && scope && mainNameIn(scope);
  if (misnamed && !/^[Mm]ain$/.test(misnamed)) {
    const wanted = scope.operations.has(misnamed) ? "op main" : "model Main";
    return { text: `Its main def is named ${misnamed}. Rename that to \`${wanted}\`.` };
  }

  const candidates = (scope ? [scope] : scopesAt(program, name)).flatMap(memberNames);
  const meant = toHint(
    written,
    (path.length === 1 && suggestType(word)) || { name: nearMiss(word, candidates) },
  );
  const nsid = missingLexiconIn(lookup);
  if (nsid === undefined) return meant ?? (scope ? listMembers(scope) : undefined);
  const def = namesDef(path) ? "" : ", and refer to a def in it, such as its Main";
  const text = isOwn(program, nsid, name)
    ? `You have no lexicon ${nsid} yet. Declare \`namespace ${nsid}\`, or import the file that does${def}.`
    : `The lexicon ${nsid} is not in this project. Fetch it${def}${def ? ". Run" : " with"}: tsp-lexicon pull ${nsid}`;
  return { text: meant ? `${meant.text} If not: ${text}` : text, fix: meant?.fix };
}

function listMembers(scope: Namespace): Hint | undefined {
  const names = memberNames(scope).filter((name) => !scope.namespaces.has(name));
  return names.length ? { text: `It has: ${listSome(names)}.` } : undefined;
}

/** Where no option says, a lexicon of the same domain as the reference is the user's. */
function isOwn(program: Program, nsid: string, reference: Node): boolean {
  const namespaces = namespacesOption(program);
  if (namespaces.length > 0) return new Patterns(namespaces).owns(nsid);
  const around = namespaceAround(program, reference);
  return around !== undefined && domainOf(getNamespaceFullName(around)) === domainOf(nsid);
}

const namesDef = (path: string[]): boolean => /^([A-Z]|main$)/.test(path.at(-1) ?? "");

/** The NSID that a reference spells, if nothing declares that lexicon. */
export function missingLexiconAt(program: Program, node: Node): string | undefined {
  const name = wholeName(node);
  return findHiddenName(program, name.parent ?? name)
    ? undefined
    : missingLexiconIn(lookUp(program, name));
}

function missingLexiconIn({ path, failsAt, scope }: Lookup): string | undefined {
  const end = namesDef(path) ? path.length - 1 : path.length;
  const isAbsent =
    failsAt < end || (scope !== undefined && memberNames(scope).length === scope.namespaces.size);
  if (!isAbsent) return undefined;

  const asWritten = path.slice(path[0] === "global" ? 1 : 0, end).join(".");
  if (isNsid(asWritten) && isTopLevelDomain(asWritten.split(".")[0])) return asWritten;
  // A path such as atproto.repo.strongRef goes on from a namespace around the reference.
  const resolved = scope && [getNamespaceFullName(scope), ...path.slice(failsAt, end)].join(".");
  return isNsid(resolved) ? resolved : undefined;
}

function identifierAt(name: Node, fromEnd: number): Node {
  if (name.kind !== SyntaxKind.MemberExpression) return name;
  return fromEnd === 0 ? name.id : identifierAt(name.base, fromEnd - 1);
}

function toHint(written: Node, { name, advice }: Suggestion): Hint | undefined {
  const at = written.parent?.kind === SyntaxKind.DecoratorExpression ? "@" : "";
  const text = [name && `Did you mean ${at}${name}?`, advice].filter(Boolean).join(" ");
  return text ? { text, fix: name === undefined ? undefined : rename(written, name) } : undefined;
}
