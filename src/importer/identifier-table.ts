import { printIdentifier } from "@typespec/compiler";
import { capitalize, FORMAT_SCALARS, toModelName } from "../library/library-names.js";

/** A namespace, and the names declared in it. */
export class Scope {
  readonly children = new Map<string, Scope>();
  readonly members = new Set<string>();

  constructor(
    readonly path: string[],
    readonly parent?: Scope,
  ) {}

  has(name: string): boolean {
    return this.members.has(name) || this.children.has(name);
  }

  /** The innermost scope that declares a name, as the compiler looks it up. */
  find(name: string): Scope | undefined {
    return this.has(name) ? this : this.parent?.find(name);
  }
}

const LIBRARY_GLOBALS = new Set([...Object.values(FORMAT_SCALARS), "cidLink", "Blob"]);
const STANDARD_GLOBALS =
  /^([A-Z].*|(u?int|float|decimal|unixTimestamp)\d*|(plain|utc|offset)(Date)?(Time)?|boolean|bytes|duration|integer|numeric|safeint|string|typeref|url)$/;

/** Assigns identifiers in the namespaces of a set of lexicons, and finds the shortest references. */
export class IdentifierTable {
  private readonly root = new Scope([]);
  private readonly scopes = new Map<string, Scope>();
  private readonly segments = new Set<string>();

  /** All the namespaces must be known before any declaration is named, since they share names. */
  constructor(nsids: Iterable<string>) {
    for (const nsid of nsids) this.getScope(nsid);
  }

  getScope(nsid: string): Scope {
    const known = this.scopes.get(nsid);
    if (known) return known;
    const path = nsid.split(".").map((segment, index) => {
      const isBuiltIn =
        index === 0 && (LIBRARY_GLOBALS.has(segment) || STANDARD_GLOBALS.test(segment));
      // No NSID has an underscore, so the changed segment cannot clash with another.
      return segment === "global" || segment === "null" || isBuiltIn ? `${segment}_` : segment;
    });
    return this.setNamespace(nsid, path);
  }

  /** Records which namespace declares a lexicon. */
  setNamespace(nsid: string, path: string[]): Scope {
    const scope = this.getScopeAtPath(path);
    this.scopes.set(nsid, scope);
    return scope;
  }

  getScopeAtPath(path: string[]): Scope {
    return path.reduce((scope, name) => {
      const child = scope.children.get(name) ?? new Scope([...scope.path, name], scope);
      scope.children.set(name, child);
      this.segments.add(name);
      return child;
    }, this.root);
  }

  /** Assigns identifiers to a lexicon's defs. Those that need no `@def` are assigned first. */
  declareDefs(scope: Scope, defs: string[], isMainMethod: boolean): Map<string, string> {
    const names = new Map<string, string>();
    for (const def of defs.filter((each) => /^[a-z]\w*$/.test(each))) {
      const preferred = def === "main" && isMainMethod ? ["main", "Main"] : [capitalize(def)];
      const name = preferred.find((each) => !scope.has(each));
      if (!name) continue;
      names.set(def, name);
      scope.members.add(name);
    }
    for (const def of defs.filter((each) => !names.has(each))) {
      names.set(def, this.declareHelper(scope, toModelName(def, "Def"), "Def"));
    }
    return names;
  }

  /** Declares a name that shadows nothing, so references that are already printed stay valid. */
  declareHelper(scope: Scope, preferred: string, suffix: string): string {
    const isFree = (name: string): boolean =>
      !scope.has(name) && !this.segments.has(name) && !/^(Main|Blob|Record|TypeSpec)$/.test(name);
    let name = isFree(preferred) ? preferred : preferred + suffix;
    for (let count = 2; !isFree(name); count++) name = `${preferred}${suffix}${count}`;
    scope.members.add(name);
    return name;
  }

  printReference(from: Scope, owner: Scope, name: string): string {
    const path = [name];
    // A bare name from an enclosing lexicon would resolve, but would read as a local one.
    for (let scope = owner; scope !== from || path.length > 1; ) {
      const segment = scope.path.at(-1);
      const { parent } = scope;
      if (segment === undefined || !parent) return printPath(["global", ...path]);
      path.unshift(segment);
      if (from.find(segment) === parent) break;
      scope = parent;
    }
    return printPath(path);
  }

  printBuiltIn(from: Scope, name: string): string {
    if (!from.find(name)) return name;
    if (LIBRARY_GLOBALS.has(name)) return `global.${name}`;
    return `${from.find("TypeSpec") ? "global." : ""}TypeSpec.${name}`;
  }
}

export function printPath(path: string[]): string {
  return path.map((name) => printIdentifier(name)).join(".");
}
