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

/** The file is beside tspconfig.yaml, or in the working folder if there is no project. */
export const ACCEPTED_LINT_FILE = "accepted-lint.json";
const VERSION = 1;

type RulesByPath = Map<string, string[]>;

/**
 * The lint baseline, by lexicon and path: accepted style findings, and the findings that adopted
 * lexicons came with.
 */
export class AcceptedLint {
  private constructor(
    private readonly lexicons: Map<string, RulesByPath>,
    private readonly inherited: Map<string, Inherited>,
  ) {}

  static empty(): AcceptedLint {
    return new AcceptedLint(new Map(), new Map());
  }

  /** Returns an error message if the text cannot be used. */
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
    return inheritedAmong(document, findings, this.inherited.get(document.id));
  }

  /** The defs that were missing when lexicons that refer to them were adopted. */
  get missingDefs(): Set<string> {
    return new Set([...this.inherited.values()].flatMap(danglingIn));
  }

  /** @param isAdopted If false, fixed findings are dropped and no new one becomes inherited. */
  refreshFaults(document: LexiconDocument, scope: Surroundings, isAdopted: boolean): void {
    const findings = faultsOf(document, scope);
    const kept = isAdopted ? findings : [...this.inheritedAmong(document, findings)];
    if (kept.length > 0) this.inherited.set(document.id, asInherited(document, kept));
    else this.inherited.delete(document.id);
  }

  has(place: Place, rule: string): boolean {
    return this.lexicons.get(place.document.id)?.get(getPlaceKey(place))?.includes(rule) ?? false;
  }

  /**
   * Accepts every current finding in the selected lexicons, replacing what was accepted before. It
   * runs all rules, so that a rule set that is enabled later also reports only new work.
   */
  refresh(set: LexiconSet, isSelected: (nsid: string) => boolean): void {
    for (const id of [...this.lexicons.keys()].filter(isSelected)) this.lexicons.delete(id);
    for (const place of set.places.filter(({ document }) => isSelected(document.id))) {
      const rules = ALL_RULES.filter((rule) => rule.check(place, set, FOR_JSON)).map(
        ({ name }) => name,
      );
      if (rules.length === 0) continue;
      const places = this.lexicons.get(place.document.id) ?? new Map<string, string[]>();
      this.lexicons.set(place.document.id, places.set(getPlaceKey(place), rules.sort()));
    }
  }

  toJSON(): object {
    const inherited = this.inherited.size > 0 ? { inherited: printSection(this.inherited) } : {};
    return { version: VERSION, lexicons: printSection(this.lexicons), ...inherited };
  }
}

function readSection(section: Record<string, unknown>): Map<string, RulesByPath> {
  const readLexicon = (id: string): RulesByPath =>
    new Map(
      Object.entries(objectAt(section, id) ?? {}).map(([place, rules]) => [
        place,
        [rules].flat().map(String),
      ]),
    );
  return new Map(Object.keys(section).map((id) => [id, readLexicon(id)]));
}

function printSection(section: Map<string, RulesByPath>): object {
  const sorted = [...section].sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(sorted.map(([id, places]) => [id, Object.fromEntries(places)]));
}

/** A method's error is keyed by its name, since its index changes when another is added. */
function getPlaceKey(place: Place): string {
  const path = pathTo(place);
  return formatPath(place.kind === "error" ? [...path.slice(0, -1), place.node.name] : path) || ".";
}

export function whyNotAccepted(file: string, reason: string): string {
  return `${file} ${reason}, so no lint finding counts as accepted. Restore it, or write it again with --accept-lint.`;
}
