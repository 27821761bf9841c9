/** The content of the reference pages, which the docs site and the Markdown target both render. */

import type { RecordLink } from "../../data/links/record-links.js";
import type { Block, Inline } from "../prose/formatted-text.js";

/** One row of a table of fields, parameters, errors or translations. */
export interface Row {
  name: Inline;
  type?: Inline[];
  tags: string[];
  description: Block[];
  /** The constraints that the schema puts on the value. */
  constraints?: Inline[];
  /** The records that the field links to, and its known values. */
  notes?: Block[];
  /** The defs that the field refers to. */
  nested?: NestedDef[];
}

export interface NestedDef {
  ref: string;
  /** Set for a union member, because the field's type does not name the members. */
  link?: Inline;
  isOpen?: boolean;
  /** Empty if the nesting limits were reached. */
  rows: Row[];
}

export type PageBlock =
  | Block
  | { kind: "heading"; text: string }
  | { kind: "rows"; nameHeader: string; rows: Row[] }
  | { kind: "nested"; nested: NestedDef[] }
  | { kind: "constraints"; content: Inline[] }
  | { kind: "endpoint"; verb: string; path: string }
  /** A code example. With `isBeside` it is shown beside the text, and otherwise it is collapsed. */
  | { kind: "aside"; title: string; listing: Block; isBeside?: boolean }
  | { kind: "diagram"; links: RecordLink[] };

export interface DefSection {
  name: string;
  summary: string;
  tags: string[];
  blocks: PageBlock[];
}

export interface Page {
  nsid: string;
  /** The type of the `main` def, or "defs" if there is none. */
  kind: string;
  isDeprecated: boolean;
  summary: string;
  intro: Block[];
  sections: DefSection[];
  json: string;
}

export interface Group {
  name: string;
  /** The group is included only because chosen lexicons refer to it. */
  isDependency: boolean;
  pages: Page[];
  links: RecordLink[];
}

export interface Reference {
  title: string;
  groups: Group[];
}

export const LINKS_LEGEND =
  "A dashed line is a guess, from the field's name or description. A solid line is what the lexicon says.";
