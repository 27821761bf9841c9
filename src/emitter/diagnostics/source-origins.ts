import type { DiagnosticTarget, Type } from "@typespec/compiler";

/** Where a node of a document came from. */
export interface Origin {
  /** The type as it was written at the place of use. */
  target: DiagnosticTarget;
  type?: Type;
  /** The property or declaration that names the node. */
  owner?: Type;
  /** The decorator or value that set a key. */
  keys?: Map<string, DiagnosticTarget>;
  /** The keys that the user set verbatim. Errors in them are reported as warnings. */
  verbatim?: Set<string>;
}

/** The keys that define a node's type. Their findings point at the type, not at the name. */
const TYPE_KEYS = new Set(["type", "ref", "refs", "accept", "enum", "knownValues"]);

/** Maps document nodes to TypeSpec source, so that findings can point there. */
export class SourceOrigins {
  private readonly origins = new Map<object, Origin>();

  get(node: object): Origin | undefined {
    return this.origins.get(node);
  }

  set<T extends object>(node: T, origin: Origin): T {
    const earlier = this.origins.get(node);
    // `T | null` is lowered as T and then as the union. T is the type that made the node.
    const type = earlier?.type ?? origin.type;
    this.origins.set(node, earlier ? Object.assign(earlier, origin, { type }) : origin);
    return node;
  }

  setOwner(node: object, owner: Type): void {
    const origin = this.origins.get(node);
    if (origin) origin.owner = owner;
    else this.origins.set(node, { target: owner, owner });
  }

  setKey(node: object, key: string, target: DiagnosticTarget): void {
    (this.getOrCreate(node, target).keys ??= new Map()).set(key, target);
  }

  setVerbatim(node: object, key: string, target: DiagnosticTarget): void {
    (this.getOrCreate(node, target).verbatim ??= new Set()).add(key);
  }

  locate(node: object, key?: string): DiagnosticTarget | undefined {
    const origin = this.origins.get(node);
    if (!origin || key === undefined) return origin?.owner ?? origin?.target;
    const fallback = TYPE_KEYS.has(key) ? origin.target : (origin.owner ?? origin.target);
    return origin.keys?.get(key) ?? fallback;
  }

  private getOrCreate(node: object, target: DiagnosticTarget): Origin {
    const origin = this.origins.get(node) ?? { target };
    this.origins.set(node, origin);
    return origin;
  }
}
