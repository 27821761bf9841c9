import { isWithin, setKey, valueAt, type Json, type JsonPath } from "../../../common/json.js";

interface Contents {
  /** `record`, or a method's `params` and `input`, with `account` and `rkey` beside them. */
  root: Record<string, Json>;
  /** Text that is not yet JSON, by its path. */
  unparsed: [JsonPath, string][];
  /** The CID that the edit started from. */
  base?: string;
}

/**
 * What a form holds, as the very JSON that it will send. Only what the user changes is ever set, so all else stays
 * as it was. It is kept for as long as the tab, in case the page is loaded again.
 */
export class Draft {
  contents: Contents;
  isRestored = false;
  private readonly key = `tsp-lexicon draft 1 ${location.pathname}`;

  constructor(start: Contents) {
    const kept = this.storage((storage) => storage.getItem(this.key));
    this.contents = kept ? (JSON.parse(kept) as Contents) : start;
    this.isRestored = Boolean(kept);
  }

  get(path: JsonPath): Json | undefined {
    return path.reduce<unknown>(
      (node, step) => (typeof node === "object" && node !== null ? valueAt(node, step) : undefined),
      this.contents.root,
    ) as Json | undefined;
  }

  /** Undefined takes a field out. An item of a list cannot be absent, and becomes empty text. */
  set(path: JsonPath, value: Json | undefined): void {
    const [holder, key = ""] = [this.get(path.slice(0, -1)), path.at(-1)];
    if (Array.isArray(holder)) holder[Number(key)] = value === undefined ? "" : value;
    else if (value === undefined) Reflect.deleteProperty(holder as object, key);
    else setKey(holder as object, String(key), value);
    this.contents.unparsed = this.contents.unparsed.filter(([each]) => !isWithin(each, path));
    this.keep();
  }

  /** @param order The old place of each item that stays. */
  rearrange(path: JsonPath, order: number[]): void {
    const list = this.get(path) as Json[];
    list.splice(0, list.length, ...order.map((at) => list[at] as Json));
    this.contents.unparsed = this.contents.unparsed.flatMap(
      ([each, text]): Contents["unparsed"] => {
        if (!isWithin(each, path)) return [[each, text]];
        const at = order.indexOf(Number(each[path.length]));
        return at === -1 ? [] : [[each.with(path.length, at), text]];
      },
    );
    this.keep();
  }

  unparsedAt(path: JsonPath): string | undefined {
    return this.contents.unparsed.find(([each]) => String(each) === String(path))?.[1];
  }

  setUnparsed(path: JsonPath, text: string | undefined): void {
    this.contents.unparsed = this.contents.unparsed.filter(
      ([each]) => String(each) !== String(path),
    );
    if (text !== undefined) this.contents.unparsed.push([path, text]);
    this.keep();
  }

  keep(): void {
    this.storage((storage) => storage.setItem(this.key, JSON.stringify(this.contents)));
  }

  forget(): void {
    this.storage((storage) => storage.removeItem(this.key));
  }

  /** A browser may have none, or a full one. */
  private storage<Result>(use: (storage: Storage) => Result): Result | undefined {
    try {
      return use(sessionStorage);
    } catch {
      return undefined;
    }
  }
}
