import { formatPath, isObject, objectAt } from "../../common/json.js";
import { printJson } from "../../lexicon/editing/json-style.js";
import { parseJson } from "../../lexicon/reading/read.js";
import { pathTo, type Place } from "../../lexicon/walk.js";
import { FOR_JSON } from "../wording.js";
import type { LexiconSet } from "./lexicon-set.js";
import { ALL_RULES } from "./sets.js";

/** Beside tspconfig.yaml, or in the working folder where there is no project. */
export const ACCEPTED_LINT_FILE = "accepted-lint.json";
const VERSION = 1;

/** The lint findings that were there before: the rules, by place, by lexicon. */
export class AcceptedLint {
  private readonly lexicons = new Map<string, Map<string, string[]>>();

  /** Returns the reason, for a text that cannot be used. */
  static parse(text: string): AcceptedLint | string {
    let value: unknown;
    try {
      value = parseJson(text);
    } catch {
      return "is not valid JSON";
    }
    const lexicons = objectAt(value, "lexicons");
    if (isObject(value) && Number(value.version) > VERSION) return "is from a newer release";
    if (!lexicons) return 'has no "lexicons"';
    const accepted = new AcceptedLint();
    for (const id of Object.keys(lexicons)) {
      const places = Object.entries(objectAt(lexicons, id) ?? {});
      accepted.lexicons.set(
        id,
        new Map(places.map(([path, rules]) => [path, [rules].flat().map(String)])),
      );
    }
    return accepted;
  }

  get size(): number {
    return [...this.lexicons.values()].flatMap((places) => [...places.values()].flat()).length;
  }

  has(place: Place, rule: string): boolean {
    return this.lexicons.get(place.document.id)?.get(addressOf(place))?.includes(rule) ?? false;
  }

  /**
   * Replaces what is accepted of some lexicons with all that any rule finds in them now, so that
   * turning on another set later speaks of new work too.
   */
  refresh(set: LexiconSet, isChosen: (nsid: string) => boolean): void {
    for (const id of [...this.lexicons.keys()].filter(isChosen)) this.lexicons.delete(id);
    for (const place of set.places.filter(({ document }) => isChosen(document.id))) {
      const rules = ALL_RULES.filter((rule) => rule.check(place, set, FOR_JSON)).map(
        ({ name }) => name,
      );
      if (rules.length === 0) continue;
      const places = this.lexicons.get(place.document.id) ?? new Map<string, string[]>();
      this.lexicons.set(place.document.id, places.set(addressOf(place), rules.sort()));
    }
  }

  /** A line a place, so that a change is easy to review. */
  toString(): string {
    const sorted = [...this.lexicons].sort(([a], [b]) => (a < b ? -1 : 1));
    const lexicons = Object.fromEntries(
      sorted.map(([id, places]) => [id, Object.fromEntries(places)]),
    );
    const style = { newline: "\n", indent: "  ", colon: ": ", hasShortLists: true };
    return `${printJson({ version: VERSION, lexicons }, style, "")}\n`;
  }
}

/** An error goes by its name, since its index moves when another is added. */
function addressOf(place: Place): string {
  const path = pathTo(place);
  return formatPath(place.kind === "error" ? [...path.slice(0, -1), place.node.name] : path) || ".";
}

export function whyNotAccepted(file: string, reason: string): string {
  return `${file} ${reason}, so no lint finding counts as accepted. Restore it, or write it again with --accept-lint.`;
}
