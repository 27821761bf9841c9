import { formatPath, getOwn, quoteValue, type JsonPath } from "../common/json.js";
import type { Position } from "../common/text.js";
import { isError, SEVERITIES } from "../lexicon/findings.js";
import {
  getCandidate,
  getLexiconId,
  type ParsedFile,
} from "../lexicon/parsing/collect-documents.js";
import { JsonPositions } from "../lexicon/parsing/json-positions.js";
import { salvageValidDefs, type SalvagedLexicon } from "../lexicon/parsing/salvage-valid-defs.js";
import { RefScope } from "../lexicon/ref-scope.js";
import { getPlacePath, listPlaces } from "../lexicon/walk-document.js";
import type { AcceptedLint } from "./accepted-lint.js";
import { checkRules } from "./rules/index.js";
import { createLexiconSet, type LexiconSet } from "./style/lexicon-set.js";
import { runStyleRule, type StyleRule } from "./style/rule.js";
import { JSON_WORDING } from "./typespec-or-json-wording.js";

/** One finding in a JSON file. This is also what `lint --json` prints. */
export interface LintFinding extends Position {
  file: string;
  severity: "error" | "warning";
  code: string;
  /** The path from the lexicon's root. */
  path: string;
  message: string;
  /** A warning that came with an adopted lexicon, and fails no check. */
  inherited?: true;
}

/** The codes that apply only to JSON files. */
export const FILE_CODES = {
  "invalid-json": "error",
  "duplicate-nsid": "error",
  "duplicate-key": "warning",
  "misspelt-namespace": "warning",
} as const;

export interface LintRequest {
  files: ParsedFile[];
  /** Other files that the linted ones may refer to. */
  others: ParsedFile[];
  rules: StyleRule[];
  accepted?: AcceptedLint;
  owns?: (nsid: string) => boolean;
  /** The message for each file whose id looks like a misspelling of the user's namespace. */
  namespaceTypos?: ReadonlyMap<ParsedFile, string>;
}

/** Runs every check on some JSON files. */
export function lintFiles(request: LintRequest): { findings: LintFinding[]; set: LexiconSet } {
  const { files, others, owns } = request;
  const salvaged = new Map(
    [...others, ...files].map((file) => [file, salvageValidDefs(getCandidate(file) ?? {})]),
  );
  const scope = new RefScope(
    [...salvaged.values()].flatMap(({ lexicon }) => lexicon ?? []),
    owns,
  );
  // The user's other records are not linted, but they still decide which defs count as stored.
  const related = [...others.filter((file) => owns?.(getLexiconId(file) ?? "") ?? true), ...files];
  const set = createLexiconSet(
    related.flatMap((file) => salvaged.get(file)?.lexicon?.document ?? []),
    scope,
  );
  const context: LintContext = { ...request, salvaged, set, firstWithId: new Map() };
  return { findings: files.flatMap((file) => lintFile(file, context)), set };
}

interface LintContext extends LintRequest {
  salvaged: Map<ParsedFile, SalvagedLexicon>;
  set: LexiconSet;
  /** The first linted file with each id, keyed by the id in lower case. */
  firstWithId: Map<string, ParsedFile>;
}

function lintFile(file: ParsedFile, context: LintContext): LintFinding[] {
  const { parsed } = file;
  if (parsed.kind === "other") return [];
  if (parsed.kind === "broken")
    return [toFinding(file, "invalid-json", parsed.error, [], parsed.position)];

  const { salvaged, set, rules, accepted, namespaceTypos, firstWithId } = context;
  const positions = new JsonPositions(parsed.text ?? "");
  const locate = (code: string, message: string, path: JsonPath): LintFinding =>
    toFinding(file, code, message, path, positions.find(path));
  const document = salvaged.get(file)?.lexicon?.document;
  const documentFindings = [
    ...(salvaged.get(file)?.findings ?? []),
    ...(document ? checkRules(document, set.scope) : []),
  ];
  const inherited = document && accepted?.selectInherited(document, documentFindings);
  const findings = documentFindings.map((finding): LintFinding => {
    const located = locate(finding.code, finding.message, finding.path);
    return inherited?.has(finding) && !isError(finding) ? { ...located, inherited: true } : located;
  });

  const misspelling = namespaceTypos?.get(file);
  if (misspelling !== undefined) findings.push(locate("misspelt-namespace", misspelling, ["id"]));
  const duplicate = document && checkDuplicateId(file, document.id, firstWithId);
  if (duplicate) findings.push(locate("duplicate-nsid", duplicate, ["id"]));
  for (const { path, position } of positions.findDuplicateKeys()) {
    const message = `${quoteValue(path.at(-1))} is written twice, and only the last counts. Keep one.`;
    findings.push(toFinding(file, "duplicate-key", message, path, position));
  }
  for (const place of document ? listPlaces(document) : []) {
    for (const rule of rules) {
      const advice = runStyleRule(rule, place, set, JSON_WORDING);
      if (advice && !accepted?.has(place, rule.name))
        findings.push(locate(rule.name, advice, getPlacePath(place)));
    }
  }
  return findings.sort((a, b) => a.line - b.line || a.column - b.column);
}

function checkDuplicateId(
  file: ParsedFile,
  id: string,
  firstWithId: Map<string, ParsedFile>,
): string | undefined {
  const first = firstWithId.get(id.toLowerCase());
  if (!first) {
    firstWithId.set(id.toLowerCase(), file);
    return undefined;
  }
  return getLexiconId(first) === id
    ? `${first.path} has the same id, ${id}. Keep one.`
    : `${first.path} has the id ${getLexiconId(first)}, which differs only in case. Rename one.`;
}

export function getLintSeverity(code: string): LintFinding["severity"] {
  return getOwn<LintFinding["severity"]>({ ...SEVERITIES, ...FILE_CODES }, code) ?? "warning";
}

function toFinding(
  file: ParsedFile,
  code: string,
  message: string,
  path: JsonPath,
  position: Position = { line: 1, column: 1 },
): LintFinding {
  return {
    file: file.path,
    ...position,
    severity: getLintSeverity(code),
    code,
    path: formatPath(path),
    message,
  };
}
