import { formatPath, isObject, objectAt } from "../common/json.js";
import type { Finding } from "../lexicon/findings.js";
import { parseJson } from "../lexicon/parsing/parse-lexicon.js";
import type { RefScope } from "../lexicon/ref-scope.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { getPlacePath, type Place } from "../lexicon/walk-document.js";
import {
  checkShapeAndRules,
  getInheritedDanglingRefs,
  selectInheritedFindings,
  toInheritedFindings,
  type InheritedFindings,
} from "./inherited-findings.js";
import type { LexiconSet } from "./style/lexicon-set.js";
import { ALL_RULES } from "./style/rule-sets.js";
import { JSON_WORDING } from "./typespec-or-json-wording.js";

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
    private readonly inherited: Map<string, InheritedFindings>,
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

  selectInherited(document: LexiconDocument, findings: Finding[]): Set<Finding> {
    return selectInheritedFindings(document, findings, this.inherited.get(document.id));
  }

  /** The defs that were missing when lexicons that refer to them were adopted. */
  get missingDefs(): Set<string> {
    return new Set([...this.inherited.values()].flatMap(getInheritedDanglingRefs));
  }

  /** @param isAdopted If false, fixed findings are dropped and no new one becomes inherited. */
  refreshInherited(document: LexiconDocument, scope: RefScope, isAdopted: boolean): void {
    const findings = checkShapeAndRules(document, scope);
    const kept = isAdopted ? findings : [...this.selectInherited(document, findings)];
    if (kept.length > 0) this.inherited.set(document.id, toInheritedFindings(document, kept));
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
      const rules = ALL_RULES.filter((rule) => rule.check(place, set, JSON_WORDING)).map(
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
  const path = getPlacePath(place);
  return formatPath(place.kind === "error" ? [...path.slice(0, -1), place.node.name] : path) || ".";
}

export function describeUnusableAcceptedLint(file: string, reason: string): string {
  return `${file} ${reason}, so no lint finding counts as accepted. Restore it, or write it again with --accept-lint.`;
}
