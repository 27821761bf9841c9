import type { Json, JsonPath } from "../../../common/json.js";
import type { SchemaPath } from "../../../data/schema-path.js";
import type { LexiconIndex } from "../../../lexicon/lexicon-index.js";
import type { FormSetup, LinkChoice } from "../form-types.js";
import { elementId } from "./dom.js";
import type { FormDraft } from "./form-draft.js";

/** The state and actions that all fields of a form share. */
export interface FormContext {
  setup: FormSetup;
  index: LexiconIndex;
  draft: FormDraft;
  /** Rebuilds the fields. Call it when their structure has changed. */
  render(focusedId?: string): void;
  getLinkChoices(collections: string[]): Promise<LinkChoice[]>;
  upload(path: JsonPath, file: File): void;
}

/** A position in the form's data, with its schema. */
export interface FieldSlot {
  path: JsonPath;
  label: string;
  schemaPath: SchemaPath;
  isRequired: boolean;
  mayBeNull: boolean;
}

export function getPresence(value: Json | undefined): "absent" | "null" | "set" {
  if (value === undefined) return "absent";
  return value === null ? "null" : "set";
}

/** Rendering would interrupt the user's typing, so this updates only the draft and the presence selector. */
export function setValueWithoutRender(
  form: FormContext,
  path: JsonPath,
  value: Json | undefined,
): void {
  form.draft.set(path, value);
  const presence = document.getElementById(elementId(path, "presence"));
  if (presence instanceof HTMLSelectElement) presence.value = getPresence(value);
}
