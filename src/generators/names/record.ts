import { UniqueNamer } from "../identifiers.js";

/** For each scope, such as the fields of one struct, the name of each key. */
export type GivenNames = Map<string, Map<string, string>>;

/** A scope that ends so holds positions, which unlike names may be shared after a merge. */
export const ORDER_SCOPE_SUFFIX = " order";

/** The names that were given so far. Generating adds to it, and so nothing is renamed by what comes later. */
export class NameRecord {
  readonly given: GivenNames;

  constructor(earlier: GivenNames = new Map()) {
    this.given = new Map([...earlier].map(([scope, names]) => [scope, new Map(names)]));
  }

  namesIn(scope: string): Map<string, string> {
    const names = this.given.get(scope) ?? new Map<string, string>();
    this.given.set(scope, names);
    return names;
  }

  /** @see UniqueNamer */
  createNamer(scope: string, reserved: string[] = [], separator = ""): StableNamer {
    return new StableNamer(this.namesIn(scope), reserved, separator);
  }

  /** In the order that they first had. A new one goes last, or where one has gone, since it may be that one renamed. */
  sortInRecordedOrder<Item extends { key: string }>(scope: string, items: Item[]): Item[] {
    if (items.length < 2) return items;
    const positions = this.namesIn(scope + ORDER_SCOPE_SUFFIX);
    let last = [...positions.values()].reduce((most, each) => Math.max(most, Number(each)), 0);
    const present = new Set(items.map(({ key }) => key));
    const vacant = [...positions]
      .filter(([key]) => !present.has(key))
      .sort(([, a], [, b]) => Number(a) - Number(b));
    for (const key of [...present].filter((each) => !positions.has(each))) {
      const [gone, position = String(++last)] = vacant.shift() ?? [];
      if (gone !== undefined) positions.delete(gone);
      positions.set(key, position);
    }
    const positionOf = ({ key }: Item): number => Number(positions.get(key));
    return items.toSorted((a, b) => positionOf(a) - positionOf(b) || (a.key < b.key ? -1 : 1));
  }
}

const normalizeSpelling = (key: string): string => key.replace(/[\s"'.,_[\]-]/g, "").toLowerCase();

/** Gives a key the name that it had. The name of a key that has gone is not given to another. */
export class StableNamer {
  /** For names that no user's code can mention, such as those of imports. */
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

  take(key: string, ...wanted: [string, ...string[]]): string {
    // Keys are put together from users' text, so two things may have one.
    if (this.requestedKeys.has(key)) return this.take(`${key}'`, ...wanted);
    this.requestedKeys.add(key);
    const name = this.names.get(key) ?? this.unrecorded.take(...wanted);
    this.names.set(key, name);
    return name;
  }

  /** A field that is only respelled, as from `due_at` to `dueAt`, takes its name along. */
  carryOverRespelledKeys(keys: string[]): this {
    const present = new Set(keys);
    const gone = [...this.names].filter(([key]) => !present.has(key));
    const bySpelling = new Map(gone.map((entry) => [normalizeSpelling(entry[0]), entry]));
    for (const key of keys) {
      const earlier = this.names.has(key) ? undefined : bySpelling.get(normalizeSpelling(key));
      if (earlier && this.names.delete(earlier[0])) this.names.set(key, earlier[1]);
    }
    return this;
  }
}
