import { computeFingerprint } from "../../common/fingerprint.js";
import { formatPath, getOwn, isPathWithin, isSameJson, valueAtPath } from "../../common/json.js";
import { formatRef, parseRef } from "../../lexicon/refs.js";
import type { Def, LexiconDocument } from "../../lexicon/types.js";
import { matchAccepted } from "./accepted-changes.js";
import {
  ChangeReporter,
  describeAffected,
  getAcceptId,
  TIGHTENS,
  TIGHTENS_AND_LOOSENS,
  type Change,
  type DataFlow,
  type RawChange,
} from "./changes.js";
import type { UnreadablePart } from "./comparable-part.js";
import { DefComparison } from "./compare-defs.js";
import { FieldComparison, type LexiconsById } from "./compare-fields.js";
import { buildRefGraph, DataFlowIndex, getAffectedParties } from "./data-flow.js";
import { RetargetedRefs } from "./retargeted-refs.js";

export interface ComparisonPolicy {
  /** Selects the lexicons to check. The others only resolve refs. */
  isChecked?: (nsid: string) => boolean;
  /** Selects lexicons to ignore, such as drafts. Their defs are checked only if a checked lexicon leads to them. */
  isIgnored?: (nsid: string) => boolean;
  /** The only server is deployed before any client, so old servers do not matter. */
  serversFirst?: boolean;
  /** The parts of the earlier version that could not be read. */
  gaps?: UnreadablePart[];
  /** Also reports, as non-breaking, changes to unchecked lexicons that a checked one leads to. */
  reportsDependencies?: boolean;
  /** Ids of changes to allow. */
  accept?: string[];
}

export interface CheckedChange extends Change {
  accepted: boolean;
}

export interface ComparisonResult {
  changes: CheckedChange[];
  /** The ids to accept that match nothing. */
  unmatched: string[];
}

export function isUnacceptedBreak({ severity, accepted }: CheckedChange): boolean {
  return severity === "break" && !accepted;
}

/** What changed between two versions of some lexicons, under the rules of Lexicon evolution. */
export function compareVersions(
  before: LexiconDocument[],
  after: LexiconDocument[],
  policy: ComparisonPolicy = {},
): ComparisonResult {
  const oldVersion = indexById(before);
  const newVersion = indexById(after);
  const checked = [...oldVersion.values()].filter(({ id }) => policy.isChecked?.(id) ?? true);
  const rawChanges = applyGaps(
    findRawChanges(checked, oldVersion, newVersion),
    policy,
    newVersion,
  ).filter(createDraftFilter(checked, before, policy));
  const dependencyChanges = policy.reportsDependencies
    ? findDependencyChanges(checked, oldVersion, newVersion, policy)
    : [];
  if (rawChanges.length === 0)
    return { changes: dependencyChanges, unmatched: policy.accept ?? [] };

  const flowIndex = new DataFlowIndex([before, after]);
  const { accepted, unmatched } = matchAccepted(rawChanges, policy.accept ?? [], (nsid, name) =>
    compareDefFollowingRefs(nsid, name, oldVersion, newVersion),
  );
  const changes = rawChanges.map((each) => ({
    ...toChange(each, flowIndex.getFlows(each), policy),
    accepted: accepted.has(each),
  }));
  return { changes: [...changes, ...dependencyChanges], unmatched };
}

function compareDefFollowingRefs(
  nsid: string,
  name: string,
  oldVersion: LexiconsById,
  newVersion: LexiconsById,
): RawChange[] {
  const oldDef = getOwn(oldVersion.get(nsid)?.defs ?? {}, name);
  if (!oldDef) return [];
  const newDef = getOwn(newVersion.get(nsid)?.defs ?? {}, name);
  const changes: RawChange[] = [];
  const reporter = new ChangeReporter(changes, nsid, ["defs", name]);
  compareDef(reporter, nsid, oldDef, newDef, new FieldComparison(oldVersion, newVersion));
  return changes;
}

/** The user cannot undo changes to a dependency, so none counts as a break. */
function findDependencyChanges(
  checked: LexiconDocument[],
  oldVersion: LexiconsById,
  newVersion: LexiconsById,
  policy: ComparisonPolicy,
): CheckedChange[] {
  const others = [...oldVersion.values()].filter(
    (each) => policy.isChecked?.(each.id) === false && !isSameJson(each, newVersion.get(each.id)),
  );
  if (others.length === 0) return [];
  const stable = checked.filter(({ id }) => !policy.isIgnored?.(id));
  const before = [...oldVersion.values()];
  const after = [...newVersion.values()];
  const reachedBefore = findReachable(stable, before);
  const reachedAfter = findReachable(stable, after);
  const flowIndex = new DataFlowIndex([before, after]);
  return findRawChanges(others, oldVersion, newVersion).flatMap((rawChange) => {
    const referrer = findReferrer(rawChange, reachedAfter);
    if (!referrer || !findReferrer(rawChange, reachedBefore)) return [];
    const change = toChange(rawChange, flowIndex.getFlows(rawChange), policy);
    const affected = change.severity === "break" ? ` ${describeAffected(change)}` : "";
    const message = `${referrer} leads here, so this change to a lexicon that is not judged changes it too.${affected} ${change.message}`;
    return { ...change, message, severity: "notice", hurts: [], affects: [], accepted: false };
  });
}

/**
 * Maps each def that `starts` lead to, to one of the `starts` that leads there. The key `<nsid>#`
 * stands for the lexicon of such a def.
 */
function findReachable(
  starts: LexiconDocument[],
  documents: LexiconDocument[],
): Map<string, string> {
  const graph = buildRefGraph(documents);
  const reached = new Map(
    starts.flatMap(({ id: nsid, defs }) =>
      Object.keys(defs).map((name) => [formatRef({ nsid, name }), nsid]),
    ),
  );
  for (const [ref, start] of reached) {
    for (const next of [...(graph.get(ref) ?? []), `${parseRef(ref, "").nsid}#`])
      if (!reached.has(next)) reached.set(next, start);
  }
  return reached;
}

function findReferrer(
  { lexicon: nsid, path: [, name] }: RawChange,
  reached: Map<string, string>,
): string | undefined {
  return reached.get(name === undefined ? `${nsid}#` : formatRef({ nsid, name: String(name) }));
}

function indexById(documents: LexiconDocument[]): LexiconsById {
  return new Map(documents.map((document) => [document.id, document]));
}

function findRawChanges(
  checked: LexiconDocument[],
  oldVersion: LexiconsById,
  newVersion: LexiconsById,
): RawChange[] {
  const changes: RawChange[] = [];
  const retargets = new RetargetedRefs(oldVersion, newVersion);
  for (const { id, defs } of checked) {
    const reporter = new ChangeReporter(changes, id);
    const current = newVersion.get(id);
    if (!current) {
      reporter.report("The lexicon was removed.", id, undefined, TIGHTENS);
      continue;
    }
    for (const [name, def] of Object.entries(defs)) {
      const comparison = new FieldComparison(oldVersion, newVersion, retargets.report);
      compareDef(reporter.at("defs", name), id, def, getOwn(current.defs, name), comparison);
    }
  }
  retargets.finish();
  // A retargeted ref is recorded with no message at first, and gets one only if it turns out to matter.
  return changes.filter(({ message }) => message);
}

function compareDef(
  reporter: ChangeReporter,
  nsid: string,
  oldDef: Def,
  newDef: Def | undefined,
  comparison: FieldComparison,
): void {
  new DefComparison(comparison, nsid).compare(reporter, oldDef, newDef);
  comparison.finish();
}

/**
 * Drops changes inside an unreadable part, since they only reflect that it was cut out. If such a
 * part changed at all, that is a break.
 */
function applyGaps(
  rawChanges: RawChange[],
  { gaps = [], isChecked }: ComparisonPolicy,
  newVersion: LexiconsById,
): RawChange[] {
  const isInGap = ({ lexicon, path }: RawChange): boolean =>
    gaps.some(
      (gap) => gap.lexicon === lexicon && gap.path.length > 0 && isPathWithin(path, gap.path),
    );
  const gapChanges = gaps.flatMap(({ lexicon, path, error, value }): RawChange[] => {
    const current = valueAtPath(newVersion.get(lexicon), path);
    if (isChecked?.(lexicon) === false || (path.length > 0 && isSameJson(value, current)))
      return [];
    const message = `The earlier version cannot be read here, so it was not compared. ${error}`;
    const after = typeof current === "object" ? "replaced" : current;
    return [
      {
        lexicon,
        path,
        message,
        before: value ?? "unreadable",
        after,
        hurts: TIGHTENS_AND_LOOSENS,
        fingerprint: computeFingerprint(current),
      },
    ];
  });
  return [...rawChanges.filter((each) => !isInGap(each)), ...gapChanges];
}

/** A draft may change freely, until a lexicon that is not a draft leads to it. */
function createDraftFilter(
  checked: LexiconDocument[],
  before: LexiconDocument[],
  { isIgnored }: ComparisonPolicy,
): (rawChange: RawChange) => boolean {
  if (!isIgnored) return () => true;
  const reached = findReachable(
    checked.filter(({ id }) => !isIgnored(id)),
    before,
  );
  return (rawChange) =>
    !isIgnored(rawChange.lexicon) || findReferrer(rawChange, reached) !== undefined;
}

function toChange(
  rawChange: RawChange,
  flows: DataFlow[],
  { serversFirst }: ComparisonPolicy,
): Change {
  const { lexicon, path, message, before, after, hurts } = rawChange;
  const affects = getAffectedParties(rawChange, flows);
  const isBreak = affects.some((party) => !serversFirst || party !== "old-servers");
  return {
    id: getAcceptId(rawChange),
    severity: isBreak ? "break" : "notice",
    lexicon,
    path: formatPath(path),
    message,
    old: before ?? null,
    new: after ?? null,
    hurts: isBreak ? hurts : [],
    reach: flows,
    affects,
  };
}
