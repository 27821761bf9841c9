import { UniqueNamer } from "../identifiers.js";

/** For each scope, such as the fields of one struct, the name assigned to each key. */
export type NamesByScope = Map<string, Map<string, string>>;

/** Marks a scope that stores positions. Unlike names, these may be duplicated after a merge. */
export const ORDER_SCOPE_SUFFIX = " order";

/** The names assigned so far. Generators only add to it, so a lexicon change renames nothing. */
export class NameRegistry {
  readonly namesByScope: NamesByScope;

  constructor(initial: NamesByScope = new Map()) {
    this.namesByScope = new Map([...initial].map(([scope, names]) => [scope, new Map(names)]));
  }

  getScope(scope: string): Map<string, string> {
    const names = this.namesByScope.get(scope) ?? new Map<string, string>();
    this.namesByScope.set(scope, names);
    return names;
  }

  createNamer(scope: string, reserved: string[] = [], separator = ""): StableNamer {
    return new StableNamer(this.getScope(scope), reserved, separator);
  }

  /**
   * Sorts items into the order that they first had. A new item takes the position of a removed one,
   * since it may be that item renamed, or else goes last.
   */
  sortInRecordedOrder<Item extends { key: string }>(scope: string, items: Item[]): Item[] {
    if (items.length < 2) return items;
    const positions = this.getScope(scope + ORDER_SCOPE_SUFFIX);
    let lastPosition = [...positions.values()].reduce(
      (max, each) => Math.max(max, Number(each)),
      0,
    );
    const currentKeys = new Set(items.map(({ key }) => key));
    const removed = [...positions]
      .filter(([key]) => !currentKeys.has(key))
      .sort(([, a], [, b]) => Number(a) - Number(b));
    for (const key of currentKeys) {
      if (positions.has(key)) continue;
      const [removedKey, freePosition] = removed.shift() ?? [];
      if (removedKey !== undefined) positions.delete(removedKey);
      positions.set(key, freePosition ?? String(++lastPosition));
    }
    const getPosition = ({ key }: Item): number => Number(positions.get(key));
    return items.toSorted((a, b) => getPosition(a) - getPosition(b) || (a.key < b.key ? -1 : 1));
  }
}

const normalizeSpelling = (key: string): string => key.replace(/[\s"'.,_[\]-]/g, "").toLowerCase();

/** Gives each key the name that it had before. The name of a removed key is never reused. */
export class StableNamer {
  /** Assigns names that users' code cannot refer to, such as import aliases. */
  readonly unrecorded: UniqueNamer;
  private readonly requestedKeys = new Set<string>();

  constructor(
    private readonly names: Map<string, string>,
    reserved: string[],
    separator: string,
  ) {
    this.unrecorded = new UniqueNamer([...reserved, ...names.values()], separator);
  }

  has(key: string): boolean {
    return this.names.has(key);
  }

  take(key: string, ...candidates: [string, ...string[]]): string {
    // Keys are built from users' text, so two different things may have the same key.
    if (this.requestedKeys.has(key)) return this.take(`${key}'`, ...candidates);
    this.requestedKeys.add(key);
    const name = this.names.get(key) ?? this.unrecorded.take(...candidates);
    this.names.set(key, name);
    return name;
  }

  /** Keeps the name of a key that was only respelled, as from `due_at` to `dueAt`. */
  carryOverRespelledKeys(keys: string[]): this {
    const currentKeys = new Set(keys);
    const removed = [...this.names].filter(([key]) => !currentKeys.has(key));
    const bySpelling = new Map(removed.map((entry) => [normalizeSpelling(entry[0]), entry]));
    for (const key of keys) {
      const previous = bySpelling.get(normalizeSpelling(key));
      if (!previous || this.names.has(key)) continue;
      const [oldKey, name] = previous;
      if (this.names.delete(oldKey)) this.names.set(key, name);
    }
    return this;
  }
}
