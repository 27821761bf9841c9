import {
  createRule,
  getSourceLocation,
  paramMessage,
  type DiagnosticTarget,
  type LinterRuleDefinition,
} from "@typespec/compiler";
import { createLexiconSet, type LexiconSet } from "../checks/style/lexicon-set.js";
import { runStyleRule, type StyleRule } from "../checks/style/rule.js";
import { TYPESPEC_WORDING } from "../checks/typespec-or-json-wording.js";
import { getLoweringResult, type LoweringResult } from "../emitter/lowering-result.js";
import type { Place } from "../lexicon/walk-document.js";
import { getAcceptedLint } from "./load-accepted-lint.js";

const messages = { default: paramMessage`${"message"}` };

const lexiconSets = new WeakMap<LoweringResult, LexiconSet>();

/** Computed once for all the rules. Externals have no documents, so they are never linted. */
function getLexiconSet(lowered: LoweringResult): LexiconSet {
  const set = lexiconSets.get(lowered) ?? createLexiconSet(lowered.documents, lowered.around);
  lexiconSets.set(lowered, set);
  return set;
}

export function toLinterRule(rule: StyleRule): LinterRuleDefinition<string, typeof messages> {
  const { name, description } = rule;
  return createRule({
    name,
    description,
    severity: "warning",
    messages,
    create: (context) => ({
      root(program) {
        const lowered = getLoweringResult(program);
        if (!lowered) return;
        const set = getLexiconSet(lowered);
        const accepted = getAcceptedLint(program);
        // A property that is spread into several models is written, and reported, once.
        const reported = new Set<string>();
        for (const place of set.places) {
          const advice = runStyleRule(rule, place, set, TYPESPEC_WORDING);
          const target =
            advice && !accepted?.has(place, name) && findDiagnosticTarget(lowered, place);
          if (!target) continue;
          const location = getSourceLocation(target);
          const key = `${location.file.path} ${location.pos} ${advice}`;
          if (reported.has(key)) continue;
          reported.add(key);
          context.reportDiagnostic({ target, format: { message: advice } });
        }
      },
    }),
  });
}

/** The nearest declaration, which is where a `#suppress` goes. */
function findDiagnosticTarget(lowered: LoweringResult, place: Place): DiagnosticTarget | undefined {
  const origin = lowered.origins.get(place.node);
  if (place.kind === "error") return origin?.target;
  return origin?.owner ?? (place.parent && findDiagnosticTarget(lowered, place.parent));
}
