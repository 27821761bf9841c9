import type { RecordLink } from "../../data/links/record-links.js";
import type { Block, Inline } from "../prose/model.js";

/** What the reference says, apart from how the site and the Markdown show it. */

/** A field, an error or a value: one entry of a list of them. */
export interface Row {
  name: Inline;
  type?: Inline[];
  tags: string[];
  description: Block[];
  /** What a value must keep to, as against what its author says of it. */
  constraints?: Inline[];
  /** What it points to, and what it may be. */
  notes?: Block[];
  /** The defs that it refers to. */
  nested?: NestedDef[];
}

export interface NestedDef {
  ref: string;
  /** For a member of a union, which its field's type does not name. */
  link?: Inline;
  isOpen?: boolean;
  /** None where there was no room. */
  rows: Row[];
}

export type PageBlock =
  | Block
  | { kind: "heading"; text: string }
  | { kind: "rows"; of: string; rows: Row[] }
  | { kind: "nested"; nested: NestedDef[] }
  | { kind: "limits"; content: Inline[] }
  | { kind: "endpoint"; verb: string; path: string }
  /** Code. What most readers came for stands beside the text, and the rest is folded. */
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
  /** The type of its `main`, or `defs`. */
  kind: string;
  isDeprecated: boolean;
  summary: string;
  intro: Block[];
  sections: DefSection[];
  json: string;
}

export interface Group {
  name: string;
  /** It is here only because others refer to it. */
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
