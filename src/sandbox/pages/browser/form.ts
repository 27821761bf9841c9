import type { Json, JsonPath } from "../../../common/json.js";
import type { Trail } from "../../../data/trail.js";
import type { LexiconIndex } from "../../../lexicon/lexicon-index.js";
import type { Choice, FormSetup } from "../form-setup.js";
import { idOf } from "./dom.js";
import type { Draft } from "./draft.js";

/** The state and actions that all fields of a form share. */
export interface Form {
  setup: FormSetup;
  index: LexiconIndex;
  draft: Draft;
  /** Rebuilds the fields. Call it when their structure has changed. */
  render(focusedId?: string): void;
  choicesOf(collections: string[]): Promise<Choice[]>;
  upload(path: JsonPath, file: File): void;
}

/** A position in the form's data, with its schema. */
export interface Slot {
  path: JsonPath;
  label: string;
  schemaPath: Trail;
  isRequired: boolean;
  mayBeNull: boolean;
}

export function getPresence(value: Json | undefined): "absent" | "null" | "set" {
  if (value === undefined) return "absent";
  return value === null ? "null" : "set";
}

/** Rendering would interrupt the user's typing, so this updates only the draft and the presence selector. */
export function setTyped(form: Form, path: JsonPath, value: Json | undefined): void {
  form.draft.set(path, value);
  const presence = document.getElementById(idOf(path, "presence"));
  if (presence instanceof HTMLSelectElement) presence.value = getPresence(value);
}
