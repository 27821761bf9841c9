import { NodeHost, NoTarget, resolvePath, type Program } from "@typespec/compiler";
import {
  ACCEPTED_LINT_FILE,
  AcceptedLint,
  describeUnusableAcceptedLint,
} from "../checks/accepted-lint.js";
import { $lib } from "../library/lib.js";

// The state is stored on the program, since the linter and the library may be separate copies.
const STATE_KEY = Symbol.for("typespec-lexicon.accepted-lint");

/** Lowering and the rules are synchronous, so the file is read before they run. */
export async function loadAcceptedLint(program: Program): Promise<void> {
  const { linterRuleSet, warningAsError } = program.compilerOptions;
  if (!linterRuleSet && !warningAsError) return;
  const path = resolvePath(program.projectRoot, ACCEPTED_LINT_FILE);
  // An editor's host caches the first text that it reads, and is not told when this file changes.
  const file = await (NodeHost ?? program.host).readFile(path).catch(() => undefined);
  const accepted = file && AcceptedLint.parse(file.text);
  if (typeof accepted === "string") {
    if (!linterRuleSet) return;
    const format = { message: describeUnusableAcceptedLint(ACCEPTED_LINT_FILE, accepted) };
    $lib.reportDiagnostic(program, { code: "unreadable-accepted-lint", format, target: NoTarget });
  } else if (accepted) {
    program.stateMap(STATE_KEY).set(program.getGlobalNamespaceType(), accepted);
  }
}

export function getAcceptedLint(program: Program): AcceptedLint | undefined {
  return program.stateMap(STATE_KEY).get(program.getGlobalNamespaceType()) as
    | AcceptedLint
    | undefined;
}
