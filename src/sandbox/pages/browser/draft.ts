import { isWithin, setKey, valueAtPath, type Json, type JsonPath } from "../../../common/json.js";

/**
 * What a form holds at a place besides its value, and what moves with that in a list: text that is `unparsed` JSON,
 * the name of a file whose `upload` runs, and what was set `aside` for another choice.
 */
interface Note {
  path: JsonPath;
  kind: "unparsed" | "upload" | "aside";
  text: string;
  aside?: { value?: Json; notes: Note[] };
}

interface Contents {
  /** `record`, or a method's `params` and `input`, with `account` and `rkey` beside them. */
  root: Record<string, Json>;
  notes: Note[];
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
    this.drop(({ kind }) => kind === "upload");
    this.isRestored = Boolean(kept);
  }

  get(path: JsonPath): Json | undefined {
    return valueAtPath(this.contents.root, path) as Json | undefined;
  }

  /** Undefined takes a field out. An item of a list cannot be absent, and becomes empty text. */
  set(path: JsonPath, value: Json | undefined): void {
    const [holder, key = ""] = [this.get(path.slice(0, -1)), path.at(-1)];
    if (Array.isArray(holder)) holder[Number(key)] = value === undefined ? "" : value;
    else if (value === undefined) Reflect.deleteProperty(holder as object, key);
    else setKey(holder as object, String(key), value);
    this.drop((note) => belongsToValue(note, path));
    this.keep();
  }

  /** Sets the value aside, and brings back the one that the new choice had, or else a blank one. */
  choose(path: JsonPath, from: string, to: string, blank: Json | undefined): void {
    const value = this.get(path);
    const notes = this.contents.notes
      .filter((note) => belongsToValue(note, path) && note.kind !== "upload")
      .map((note) => ({ ...note, path: note.path.slice(path.length) }));
    const isAside = (note: Note, text: string): boolean =>
      isAt(note, path, "aside") && note.text === text;
    const back = this.contents.notes.find((note) => isAside(note, to))?.aside;
    this.set(path, back?.value ?? blank);
    this.drop((note) => isAside(note, from) || isAside(note, to));
    this.contents.notes.push(
      { path, kind: "aside", text: from, aside: { value, notes } },
      ...(back?.notes ?? []).map((note) => ({ ...note, path: [...path, ...note.path] })),
    );
    this.keep();
  }

  /** @param order The old place of each item that stays. */
  rearrange(path: JsonPath, order: number[]): void {
    const list = this.get(path) as Json[];
    list.splice(0, list.length, ...order.map((at) => list[at] as Json));
    const inItems = this.contents.notes.filter(
      (note) => note.path.length > path.length && isWithin(note.path, path),
    );
    for (const note of inItems)
      note.path = note.path.with(path.length, order.indexOf(Number(note.path[path.length])));
    this.drop((note) => note.path.includes(-1));
    this.keep();
  }

  get unparsed(): Note[] {
    return this.contents.notes.filter(({ kind }) => kind === "unparsed");
  }

  textAt(path: JsonPath, kind: "unparsed" | "upload"): string | undefined {
    return this.contents.notes.find((note) => isAt(note, path, kind))?.text;
  }

  setUnparsed(path: JsonPath, text: string | undefined): void {
    this.drop((note) => isAt(note, path, "unparsed"));
    if (text !== undefined) this.contents.notes.push({ path, kind: "unparsed", text });
    this.keep();
  }

  /** Returns what ends the upload, which gives the place that its field has by then, if it has one. */
  beginUpload(path: JsonPath, name: string): () => JsonPath | undefined {
    const upload: Note = { path, kind: "upload", text: name };
    this.drop((note) => isAt(note, path, "upload"));
    this.contents.notes.push(upload);
    return () => {
      const isWanted = this.contents.notes.includes(upload);
      this.drop((note) => note === upload);
      return isWanted ? upload.path : undefined;
    };
  }

  private drop(isGone: (note: Note) => boolean): void {
    this.contents.notes = this.contents.notes.filter((note) => !isGone(note));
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

const isAt = (note: Note, path: JsonPath, kind: Note["kind"]): boolean =>
  note.kind === kind && note.path.length === path.length && isWithin(note.path, path);

const belongsToValue = (note: Note, path: JsonPath): boolean =>
  isWithin(note.path, path) && !isAt(note, path, "aside");
