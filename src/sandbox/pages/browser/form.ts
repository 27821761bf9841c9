import type { JsonPath } from "../../../common/json.js";
import type { Trail } from "../../../data/trail.js";
import type { LexiconIndex } from "../../../lexicon/lexicon-index.js";
import type { Choice, FormSetup } from "../form-setup.js";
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
