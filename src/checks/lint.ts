import { formatPath, own, show, type JsonPath } from "../common/json.js";
import type { Position } from "../common/text.js";
import { isError, SEVERITIES } from "../lexicon/findings.js";
import { candidateOf, idOf, type ParsedFile } from "../lexicon/reading/collect.js";
import { Positions } from "../lexicon/reading/positions.js";
import { salvage, type Salvaged } from "../lexicon/reading/salvage.js";
import { Surroundings } from "../lexicon/surroundings.js";
import { pathTo, placesOf } from "../lexicon/walk.js";
import type { AcceptedLint } from "./accepted-lint.js";
import { checkRules } from "./rules/index.js";
import { lexiconSetOf, type LexiconSet } from "./style/lexicon-set.js";
import { adviceFor, type StyleRule } from "./style/rule.js";
import { FOR_JSON } from "./wording.js";

/** One finding in a file of JSON. This is also what `lint --json` prints. */
export interface LintFinding extends Position {
  file: string;
  severity: "error" | "warning";
  code: string;
  /** From the lexicon's root. */
  path: string;
  message: string;
  /** A warning that came with an adopted lexicon, and fails no check. */
  inherited?: true;
}

/** The codes that only a file of JSON can have. */
export const FILE_CODES = {
  "invalid-json": "error",
  "duplicate-nsid": "error",
  "duplicate-key": "warning",
  "misspelt-namespace": "warning",
} as const;

export interface LintRequest {
  files: ParsedFile[];
  /** Those that the files may refer to. */
  others: ParsedFile[];
  rules: StyleRule[];
  accepted?: AcceptedLint;
  owns?: (nsid: string) => boolean;
  /** What to say of each file whose id just misses the user's namespace. */
  nearMisses?: ReadonlyMap<ParsedFile, string>;
}

/** Every check that there is, on files of JSON. */
export function lintFiles({ files, others, rules, accepted, owns, nearMisses }: LintRequest): {
  findings: LintFinding[];
  set: LexiconSet;
} {
  const read = new Map(
    [...others, ...files].map((file) => [file, salvage(candidateOf(file) ?? {})]),
  );
  const lexiconIn = (file: ParsedFile): Salvaged["lexicon"] => read.get(file)?.lexicon;
  const around = new Surroundings(
    [...read.keys()].flatMap((file) => lexiconIn(file) ?? []),
    owns,
  );
  // A record of the user's that is not being judged still makes a def a stored one.
  const related = [...others.filter((file) => owns?.(idOf(file) ?? "") ?? true), ...files];
  const set = lexiconSetOf(
    related.flatMap((file) => lexiconIn(file)?.document ?? []),
    around,
  );
  const firstWithId = new Map<string, ParsedFile>();

  const findings = files.flatMap((file) => {
    const { parsed } = file;
    if (parsed.kind === "other") return [];
    if (parsed.kind === "broken")
      return [toFinding(file, "invalid-json", parsed.problem, [], parsed.position)];

    const positions = new Positions(parsed.text ?? "");
    const at = (code: string, message: string, path: JsonPath): LintFinding =>
      toFinding(file, code, message, path, positions.of(path));
    const document = lexiconIn(file)?.document;
    const faults = [
      ...(read.get(file)?.findings ?? []),
      ...(document ? checkRules(document, around) : []),
    ];
    const twin = document && findTwin(file, document.id, firstWithId);
    const inherited = document && accepted?.inheritedAmong(document, faults);
    return [
      ...faults.map((fault) => ({
        ...at(fault.code, fault.message, fault.path),
        ...(inherited?.has(fault) && !isError(fault) && { inherited: true as const }),
      })),
      ...(nearMisses?.has(file)
        ? [at("misspelt-namespace", nearMisses.get(file) ?? "", ["id"])]
        : []),
      ...(twin ? [at("duplicate-nsid", twin, ["id"])] : []),
      ...positions
        .repeatedKeys()
        .map(({ path, position }) =>
          toFinding(
            file,
            "duplicate-key",
            `${show(path.at(-1))} is written twice, and only the last counts. Keep one.`,
            path,
            position,
          ),
        ),
      ...(document ? placesOf(document) : []).flatMap((place) =>
        rules.flatMap((rule) => {
          const advice = adviceFor(rule, place, set, FOR_JSON);
          return advice && !accepted?.has(place, rule.name)
            ? at(rule.name, advice, pathTo(place))
            : [];
        }),
      ),
    ].sort((a, b) => a.line - b.line || a.column - b.column);
  });
  return { findings, set };
}

function findTwin(
  file: ParsedFile,
  id: string,
  firstWithId: Map<string, ParsedFile>,
): string | undefined {
  const first = firstWithId.get(id.toLowerCase());
  if (!first) {
    firstWithId.set(id.toLowerCase(), file);
    return undefined;
  }
  return idOf(first) === id
    ? `${first.path} has the same id, ${id}. Keep one.`
    : `${first.path} has the id ${idOf(first)}, which differs only in case. Rename one.`;
}

export function severityOf(code: string): LintFinding["severity"] {
  return own<LintFinding["severity"]>({ ...SEVERITIES, ...FILE_CODES }, code) ?? "warning";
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
    severity: severityOf(code),
    code,
    path: formatPath(path),
    message,
  };
}
