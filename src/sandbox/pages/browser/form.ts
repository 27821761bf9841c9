import type { Json, JsonPath } from "../../../common/json.js";
import type { Trail } from "../../../data/trail.js";
import type { LexiconIndex } from "../../../lexicon/lexicon-index.js";
import type { Choice, FormSetup } from "../form-setup.js";
import { idOf } from "./dom.js";
import type { Draft } from "./draft.js";

/** What the fields of a form share. */
export interface Form {
  setup: FormSetup;
  index: LexiconIndex;
  draft: Draft;
  /** Builds the fields again, after a change of their shape. */
  render(focusedId?: string): void;
  choicesOf(collections: string[]): Promise<Choice[]>;
  upload(path: JsonPath, file: File): void;
}

/** One place in the data. */
export interface Slot {
  path: JsonPath;
  label: string;
  trail: Trail;
  isRequired: boolean;
  mayBeNull: boolean;
}

/** Sets a value as it is typed, with no new rendering, which would disturb the typing. */
export function setTyped(form: Form, path: JsonPath, value: Json | undefined): void {
  form.draft.set(path, value);
  const presence = document.getElementById(idOf(path, "presence"));
  if (presence instanceof HTMLSelectElement)
    presence.value = value === undefined ? "absent" : value === null ? "null" : "set";
}
