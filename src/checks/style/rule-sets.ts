import { nsidIdentifier } from "./portable/nsid-identifier.js";
import { portableName } from "./portable/portable-name.js";
import { portableShape } from "./portable/portable-shape.js";
import { refToRecord } from "./portable/ref-to-record.js";
import { unknownKey } from "./portable/unknown-key.js";
import type { StyleRule } from "./rule.js";
import { accountParameter } from "./rules/account-parameter.js";
import { booleanDefault } from "./rules/boolean-default.js";
import { camelCase } from "./rules/camel-case.js";
import { closedSet } from "./rules/closed-set.js";
import { errorCase } from "./rules/error-case.js";
import { formatWithLength } from "./rules/format-with-length.js";
import { graphemeBytes } from "./rules/grapheme-bytes.js";
import { handleInRecord } from "./rules/handle-in-record.js";
import { knownValueCase } from "./rules/known-value-case.js";
import { largeField } from "./rules/large-field.js";
import { lexiconAndGroup } from "./rules/lexicon-and-group.js";
import { mainInDefs } from "./rules/main-in-defs.js";
import { missingDescription } from "./rules/missing-description.js";
import { missingOutput } from "./rules/missing-output.js";
import { missingTitle } from "./rules/missing-title.js";
import { tokenSpelling } from "./rules/token-spelling.js";
import { unknownInRecord } from "./rules/unknown-in-record.js";
import { unlimitedKnownValues } from "./rules/unlimited-known-values.js";
import { unlimitedLength } from "./rules/unlimited-length.js";

const RECOMMENDED: StyleRule[] = [
  camelCase,
  errorCase,
  missingDescription,
  missingTitle,
  unlimitedLength,
  graphemeBytes,
  handleInRecord,
  unknownInRecord,
  mainInDefs,
  tokenSpelling,
];

/** The style guide's other rules, which good lexicons often break on purpose. */
const STRICT: StyleRule[] = [
  knownValueCase,
  unlimitedKnownValues,
  formatWithLength,
  largeField,
  closedSet,
  accountParameter,
  missingOutput,
  booleanDefault,
  lexiconAndGroup,
];

/** Rules against legal shapes that break an SDK other than `@atproto/lex`. */
const PORTABLE: StyleRule[] = [
  refToRecord,
  nsidIdentifier,
  portableName,
  portableShape,
  unknownKey,
];

/** New rules go here. They are in no set, and users enable them by name. */
const OPT_IN: StyleRule[] = [];

export const ALL_RULES: StyleRule[] = [...RECOMMENDED, ...PORTABLE, ...STRICT, ...OPT_IN];

/** A released set never gains a rule, since that would fail builds that use `--warn-as-error`. */
export const RULE_SETS: Record<string, StyleRule[]> = {
  recommended: RECOMMENDED,
  portable: PORTABLE,
  all: [...RECOMMENDED, ...PORTABLE, ...STRICT],
};
