import {
  isPathWithin,
  setKey,
  valueAtPath,
  type Json,
  type JsonPath,
} from "../../../common/json.js";

/**
 * Extra state of a field, which moves with the field when a list is reordered. It is `unparsed` JSON text,
 * the name of a file whose `upload` is in progress, or a value set `aside` when the user switched to another choice.
 */
interface Note {
  path: JsonPath;
  kind: "unparsed" | "upload" | "aside";
  text: string;
  aside?: { value?: Json; notes: Note[] };
}

interface DraftContents {
  /** `record`, or a method's `params` and `input`, with `account` and `rkey` beside them. */
  root: Record<string, Json>;
  notes: Note[];
  /** The CID that the edit started from. */
  base?: string;
}

/**
 * A form's data, as the JSON that it will send. Only what the user edits is set, so everything else is preserved.
 * The draft is saved in sessionStorage, so it survives a page reload.
 */
export class FormDraft {
  contents: DraftContents;
  isRestored = false;
  private readonly key = `tsp-lexicon draft 1 ${location.pathname}`;

  constructor(initial: DraftContents) {
    const saved = this.withStorage((storage) => storage.getItem(this.key));
    this.contents = saved ? (JSON.parse(saved) as DraftContents) : initial;
    this.removeNotes(({ kind }) => kind === "upload");
    this.isRestored = Boolean(saved);
  }

  get(path: JsonPath): Json | undefined {
    return valueAtPath(this.contents.root, path) as Json | undefined;
  }

  /** Undefined removes a field. A list item cannot be absent, so it becomes an empty string. */
  set(path: JsonPath, value: Json | undefined): void {
    const parent = this.get(path.slice(0, -1));
    const key = path.at(-1) ?? "";
    if (Array.isArray(parent)) parent[Number(key)] = value === undefined ? "" : value;
    else if (value === undefined) Reflect.deleteProperty(parent as object, key);
    else setKey(parent as object, String(key), value);
    this.removeNotes((note) => belongsToValue(note, path));
    this.save();
  }

  /** Sets the current value aside, and restores the one that the new choice had before, if any. */
  switchChoice(path: JsonPath, from: string, to: string, initialValue: Json | undefined): void {
    const value = this.get(path);
    const notes = this.contents.notes
      .filter((note) => belongsToValue(note, path) && note.kind !== "upload")
      .map((note) => ({ ...note, path: note.path.slice(path.length) }));
    const isAside = (note: Note, text: string): boolean =>
      isNoteAt(note, path, "aside") && note.text === text;
    const restored = this.contents.notes.find((note) => isAside(note, to))?.aside;
    this.set(path, restored?.value ?? initialValue);
    this.removeNotes((note) => isAside(note, from) || isAside(note, to));
    this.contents.notes.push(
      { path, kind: "aside", text: from, aside: { value, notes } },
      ...(restored?.notes ?? []).map((note) => ({ ...note, path: [...path, ...note.path] })),
    );
    this.save();
  }

  /** @param order The old index of each item that remains. */
  reorderItems(path: JsonPath, order: number[]): void {
    const list = this.get(path) as Json[];
    list.splice(0, list.length, ...order.map((index) => list[index] as Json));
    const itemNotes = this.contents.notes.filter(
      (note) => note.path.length > path.length && isPathWithin(note.path, path),
    );
    for (const note of itemNotes)
      note.path = note.path.with(path.length, order.indexOf(Number(note.path[path.length])));
    this.removeNotes((note) => note.path.includes(-1));
    this.save();
  }

  get unparsed(): Note[] {
    return this.contents.notes.filter(({ kind }) => kind === "unparsed");
  }

  getNoteText(path: JsonPath, kind: "unparsed" | "upload"): string | undefined {
    return this.contents.notes.find((note) => isNoteAt(note, path, kind))?.text;
  }

  setUnparsed(path: JsonPath, text: string | undefined): void {
    this.removeNotes((note) => isNoteAt(note, path, "unparsed"));
    if (text !== undefined) this.contents.notes.push({ path, kind: "unparsed", text });
    this.save();
  }

  /** Returns a function that ends the upload. That returns the field's current path, or undefined if the field is gone. */
  beginUpload(path: JsonPath, name: string): () => JsonPath | undefined {
    const upload: Note = { path, kind: "upload", text: name };
    this.removeNotes((note) => isNoteAt(note, path, "upload"));
    this.contents.notes.push(upload);
    return () => {
      const isCurrent = this.contents.notes.includes(upload);
      this.removeNotes((note) => note === upload);
      return isCurrent ? upload.path : undefined;
    };
  }

  private removeNotes(predicate: (note: Note) => boolean): void {
    this.contents.notes = this.contents.notes.filter((note) => !predicate(note));
  }

  save(): void {
    this.withStorage((storage) => storage.setItem(this.key, JSON.stringify(this.contents)));
  }

  discard(): void {
    this.withStorage((storage) => storage.removeItem(this.key));
  }

  /** sessionStorage may be unavailable or full. */
  private withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
    try {
      return use(sessionStorage);
    } catch {
      return undefined;
    }
  }
}

const isNoteAt = (note: Note, path: JsonPath, kind: Note["kind"]): boolean =>
  note.kind === kind && note.path.length === path.length && isPathWithin(note.path, path);

const belongsToValue = (note: Note, path: JsonPath): boolean =>
  isPathWithin(note.path, path) && !isNoteAt(note, path, "aside");
