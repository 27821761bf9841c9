import type { CodeFix } from "@typespec/compiler";
import type { AcceptedLint } from "../../checks/accepted-lint.js";
import { checkRules } from "../../checks/rules/index.js";
import { TYPESPEC_WORDING } from "../../checks/typespec-or-json-wording.js";
import { valueAt } from "../../common/json.js";
import { checkShape } from "../../lexicon/check-meta-schema.js";
import { isError, needsExtension, type Finding } from "../../lexicon/findings.js";
import type { RefScope } from "../../lexicon/ref-scope.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { DraftDocument } from "../defs/lower-documents.js";
import type { Context } from "../lowering-context.js";
import { getQuickFixes } from "./finding-quick-fixes.js";

/**
 * Runs the meta-schema and the rules on each document, and reports findings at the TypeSpec source.
 * Returns how many warnings it omitted as inherited.
 */
export function checkDocuments(
  context: Context,
  drafts: DraftDocument[],
  refScope: RefScope,
  accepted?: AcceptedLint,
): number {
  let omittedCount = 0;
  for (const { document, overrides, isPartial } of drafts) {
    const shapeFindings = checkShape(document).filter(
      ({ code }) => !(isPartial && code === "no-defs"),
    );
    // The rules assume a valid shape, and only an override can break it enough to matter.
    const isMalformed = overrides.length > 0 && shapeFindings.some(isError);
    const findings = isMalformed
      ? shapeFindings
      : [...shapeFindings, ...checkRules(document, refScope, TYPESPEC_WORDING)];

    for (const { node, key, target } of isMalformed ? [] : overrides) {
      const isNeeded = (finding: Finding): boolean =>
        finding.node === node && finding.key === key && needsExtension(finding);
      if (findings.some(isNeeded)) context.origins.setVerbatim(node, key, target);
      else context.report({ code: "invalid-extension", format: { key }, target });
    }
    const inherited = accepted?.selectInherited(document, findings);
    for (const finding of findings) {
      if (inherited?.has(finding) && (!isError(finding) || isVerbatim(context, finding)))
        omittedCount++;
      else reportFinding(context, document, finding);
    }
  }
  return omittedCount;
}

function reportFinding(context: Context, document: LexiconDocument, finding: Finding): void {
  const { code, message, node, key } = finding;
  const { origins } = context;
  const target =
    origins.locate(node, key) ??
    getNodesOnPath(document, finding)
      .map((each) => origins.locate(each))
      .findLast(Boolean);
  if (!target) throw new Error(`${document.id} has no origin.`);

  const codefixes: CodeFix[] = getQuickFixes(context, finding, target);
  const reported = isVerbatim(context, finding) && isError(finding) ? "kept-invalid" : code;
  context.report({ code: reported, format: { message }, target, codefixes });
}

function isVerbatim({ origins }: Context, { node, key }: Finding): boolean {
  return key !== undefined && !!origins.get(node)?.verbatim?.has(key);
}

function getNodesOnPath(document: LexiconDocument, { path }: Finding): object[] {
  const ancestors: object[] = [document];
  for (const step of path) {
    const child = valueAt(ancestors.at(-1) ?? document, step);
    if (typeof child === "object" && child !== null) ancestors.push(child);
  }
  return ancestors;
}
