import { formatPath, isObject, objectAt } from "../common/json.js";
import type { Finding } from "../lexicon/findings.js";
import { parseJson } from "../lexicon/reading/read.js";
import type { Surroundings } from "../lexicon/surroundings.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { pathTo, type Place } from "../lexicon/walk.js";
import { asInherited, danglingIn, faultsOf, inheritedAmong, type Inherited } from "./inherited.js";
import type { LexiconSet } from "./style/lexicon-set.js";
import { ALL_RULES } from "./style/sets.js";
import { FOR_JSON } from "./wording.js";

/** Beside tspconfig.yaml, or in the working folder where there is no project. */
export const ACCEPTED_LINT_FILE = "accepted-lint.json";
const VERSION = 1;

type ByPlace = Map<string, string[]>;

/** The findings that were there before, by lexicon and by place: those of the style rules, and inherited faults. */
export class AcceptedLint {
  private constructor(
    private readonly lexicons: Map<string, ByPlace>,
    private readonly faults: Map<string, Inherited>,
  ) {}

  static empty(): AcceptedLint {
    return new AcceptedLint(new Map(), new Map());
  }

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
    return new AcceptedLint(readSection(lexicons), readSection(objectAt(value, "inherited") ?? {}));
  }

  inheritedAmong(document: LexiconDocument, findings: Finding[]): Set<Finding> {
    return inheritedAmong(document, findings, this.faults.get(document.id));
  }

  /** The defs that were missing when lexicons that refer to them were adopted. */
  get missingDefs(): Set<string> {
    return new Set([...this.faults.values()].flatMap(danglingIn));
  }

  /** @param isAdopted Otherwise it only forgets what has been mended, so that no new fault becomes an inherited one. */
  refreshFaults(document: LexiconDocument, around: Surroundings, isAdopted: boolean): void {
    const all = faultsOf(document, around);
    const kept = isAdopted ? all : [...this.inheritedAmong(document, all)];
    if (kept.length > 0) this.faults.set(document.id, asInherited(document, kept));
    else this.faults.delete(document.id);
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

  toJSON(): object {
    const inherited = this.faults.size > 0 ? { inherited: printSection(this.faults) } : {};
    return { version: VERSION, lexicons: printSection(this.lexicons), ...inherited };
  }
}

function readSection(section: Record<string, unknown>): Map<string, ByPlace> {
  const placesIn = (id: string): ByPlace =>
    new Map(
      Object.entries(objectAt(section, id) ?? {}).map(([place, rules]) => [
        place,
        [rules].flat().map(String),
      ]),
    );
  return new Map(Object.keys(section).map((id) => [id, placesIn(id)]));
}

function printSection(section: Map<string, ByPlace>): object {
  const sorted = [...section].sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(sorted.map(([id, places]) => [id, Object.fromEntries(places)]));
}

/** An error goes by its name, since its index moves when another is added. */
function addressOf(place: Place): string {
  const path = pathTo(place);
  return formatPath(place.kind === "error" ? [...path.slice(0, -1), place.node.name] : path) || ".";
}

export function whyNotAccepted(file: string, reason: string): string {
  return `${file} ${reason}, so no lint finding counts as accepted. Restore it, or write it again with --accept-lint.`;
}
