import {
  createRule,
  getSourceLocation,
  paramMessage,
  type DiagnosticTarget,
  type LinterRuleDefinition,
} from "@typespec/compiler";
import { getLowered, type Lowered } from "../emitter/lower.js";
import type { Place } from "../lexicon/walk.js";
import { surveyOf, type Survey } from "./survey.js";

const messages = { default: paramMessage`${"message"}` };

export type StyleRule = LinterRuleDefinition<string, typeof messages>;

interface Definition {
  name: string;
  description: string;
  /** Whether following the advice changes what validates, or a name that others use. */
  isBreaking: boolean;
  /** Advice for one node of an emitted document, or nothing. Externals have no documents. */
  check(place: Place, survey: Survey): string | false | undefined;
}

export function styleRule({ name, description, isBreaking, check }: Definition): StyleRule {
  const caution = isBreaking
    ? " If this lexicon is already published, that change would break it: use #suppress instead."
    : "";
  return createRule({
    name,
    description,
    severity: "warning",
    messages,
    create: (context) => ({
      root(program) {
        const lowered = getLowered(program);
        if (!lowered) return;
        const survey = surveyOf(lowered);
        // A property that is spread into several models is written, and reported, once.
        const reported = new Set<string>();
        for (const place of survey.places) {
          const advice = check(place, survey);
          const target = advice && targetOf(lowered, place);
          if (!target) continue;
          const location = getSourceLocation(target);
          const key = `${location.file.path} ${location.pos} ${advice}`;
          if (reported.has(key)) continue;
          reported.add(key);
          context.reportDiagnostic({ target, format: { message: advice + caution } });
        }
      },
    }),
  });
}

/** The nearest declaration, which is where a `#suppress` goes. */
function targetOf(lowered: Lowered, place: Place): DiagnosticTarget | undefined {
  const origin = lowered.origins.get(place.node);
  if (place.kind === "error") return origin?.target;
  return origin?.owner ?? (place.parent && targetOf(lowered, place.parent));
}
