import type { Block, Inline } from "../prose/model.js";
import type { RecordLink } from "./record-links.js";

/** What the reference says, apart from how the site and the Markdown show it. */

/** A field, an error or a value: one entry of a list of them. */
export interface Row {
  name: Inline;
  type?: Inline[];
  tags: string[];
  about: Block[];
}

export type Passage =
  | Block
  | { kind: "heading"; text: string }
  | { kind: "rows"; of: string; rows: Row[] }
  /** Long, and not what most readers came for. */
  | { kind: "aside"; title: string; listing: Block; isOpen?: boolean }
  | { kind: "diagram"; links: RecordLink[] };

export interface DefSection {
  name: string;
  summary: string;
  tags: string[];
  passages: Passage[];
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
  isForeign: boolean;
  pages: Page[];
  links: RecordLink[];
}

export interface Reference {
  title: string;
  groups: Group[];
}
