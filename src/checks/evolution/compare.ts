import { fingerprintOf } from "../../common/fingerprint.js";
import { formatPath, isSameJson, isWithin, own, valueAtPath } from "../../common/json.js";
import { fullRef, parseRef } from "../../lexicon/refs.js";
import type { Def, LexiconDocument } from "../../lexicon/types.js";
import { matchAccepted } from "./accepting.js";
import {
  acceptIdOf,
  BOTH,
  describeHarm,
  Spot,
  TIGHTENS,
  type Change,
  type Flow,
  type Observation,
} from "./changes.js";
import { DefComparison } from "./defs.js";
import { FieldComparison, type Version } from "./fields.js";
import { linksIn, partiesOf, Reach } from "./reach.js";
import type { Gap } from "./readable.js";
import { Retargets } from "./retargets.js";

export interface Policy {
  /** Selects the lexicons to check. The others only resolve refs. */
  isJudged?: (nsid: string) => boolean;
  /** Selects drafts, whose defs are checked only if a checked lexicon leads to them. */
  isIgnored?: (nsid: string) => boolean;
  /** The only server is deployed before any client, so old servers do not matter. */
  serversFirst?: boolean;
  /** The parts of the earlier version that could not be read. */
  gaps?: Gap[];
  /** Also reports, as non-breaking, changes to unchecked lexicons that a checked one leads to. */
  noticesFollowed?: boolean;
  /** Ids of changes to allow. */
  accept?: string[];
}

export interface JudgedChange extends Change {
  accepted: boolean;
}

export interface Verdict {
  changes: JudgedChange[];
  /** The ids to accept that match nothing. */
  unmatched: string[];
}

export function isRefused({ severity, accepted }: JudgedChange): boolean {
  return severity === "break" && !accepted;
}

/** What changed between two versions of some lexicons, under the rules of Lexicon evolution. */
export function compareVersions(
  before: LexiconDocument[],
  after: LexiconDocument[],
  policy: Policy = {},
): Verdict {
  const oldVersion = indexById(before);
  const newVersion = indexById(after);
  const checked = [...oldVersion.values()].filter(({ id }) => policy.isJudged?.(id) ?? true);
  const rawChanges = applyGaps(
    findRawChanges(checked, oldVersion, newVersion),
    policy,
    newVersion,
  ).filter(createDraftFilter(checked, before, policy));
  const dependencyChanges = policy.noticesFollowed
    ? findDependencyChanges(checked, oldVersion, newVersion, policy)
    : [];
  if (rawChanges.length === 0)
    return { changes: dependencyChanges, unmatched: policy.accept ?? [] };

  const flowIndex = new Reach([before, after]);
  const { accepted, unmatched } = matchAccepted(rawChanges, policy.accept ?? [], (nsid, name) =>
    compareDefFollowingRefs(nsid, name, oldVersion, newVersion),
  );
  const changes = rawChanges.map((each) => ({
    ...toChange(each, flowIndex.of(each), policy),
    accepted: accepted.has(each),
  }));
  return { changes: [...changes, ...dependencyChanges], unmatched };
}

function compareDefFollowingRefs(
  nsid: string,
  name: string,
  oldVersion: Version,
  newVersion: Version,
): Observation[] {
  const oldDef = own(oldVersion.get(nsid)?.defs ?? {}, name);
  if (!oldDef) return [];
  const newDef = own(newVersion.get(nsid)?.defs ?? {}, name);
  const changes: Observation[] = [];
  const reporter = new Spot(changes, nsid, ["defs", name]);
  compareDef(reporter, nsid, oldDef, newDef, new FieldComparison(oldVersion, newVersion));
  return changes;
}

/** The user cannot undo changes to a dependency, so none counts as a break. */
function findDependencyChanges(
  checked: LexiconDocument[],
  oldVersion: Version,
  newVersion: Version,
  policy: Policy,
): JudgedChange[] {
  const others = [...oldVersion.values()].filter(
    (each) => policy.isJudged?.(each.id) === false && !isSameJson(each, newVersion.get(each.id)),
  );
  if (others.length === 0) return [];
  const stable = checked.filter(({ id }) => !policy.isIgnored?.(id));
  const before = [...oldVersion.values()];
  const after = [...newVersion.values()];
  const reachedBefore = findReachable(stable, before);
  const reachedAfter = findReachable(stable, after);
  const flowIndex = new Reach([before, after]);
  return findRawChanges(others, oldVersion, newVersion).flatMap((rawChange) => {
    const referrer = findReferrer(rawChange, reachedAfter);
    if (!referrer || !findReferrer(rawChange, reachedBefore)) return [];
    const change = toChange(rawChange, flowIndex.of(rawChange), policy);
    const affected = change.severity === "break" ? ` ${describeHarm(change)}` : "";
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
  const graph = linksIn(documents);
  const reached = new Map(
    starts.flatMap(({ id: nsid, defs }) =>
      Object.keys(defs).map((name) => [fullRef({ nsid, name }), nsid]),
    ),
  );
  for (const [ref, start] of reached) {
    for (const next of [...(graph.get(ref) ?? []), `${parseRef(ref, "").nsid}#`])
      if (!reached.has(next)) reached.set(next, start);
  }
  return reached;
}

function findReferrer(
  { lexicon: nsid, path: [, name] }: Observation,
  reached: Map<string, string>,
): string | undefined {
  return reached.get(name === undefined ? `${nsid}#` : fullRef({ nsid, name: String(name) }));
}

function indexById(documents: LexiconDocument[]): Version {
  return new Map(documents.map((document) => [document.id, document]));
}

function findRawChanges(
  checked: LexiconDocument[],
  oldVersion: Version,
  newVersion: Version,
): Observation[] {
  const changes: Observation[] = [];
  const retargets = new Retargets(oldVersion, newVersion);
  for (const { id, defs } of checked) {
    const reporter = new Spot(changes, id);
    const current = newVersion.get(id);
    if (!current) {
      reporter.report("The lexicon was removed.", id, undefined, TIGHTENS);
      continue;
    }
    for (const [name, def] of Object.entries(defs)) {
      const comparison = new FieldComparison(oldVersion, newVersion, retargets.report);
      compareDef(reporter.at("defs", name), id, def, own(current.defs, name), comparison);
    }
  }
  retargets.finish();
  return changes.filter(({ message }) => message);
}

function compareDef(
  reporter: Spot,
  nsid: string,
  oldDef: Def,
  newDef: Def | undefined,
  comparison: FieldComparison,
): void {
  new DefComparison(comparison, nsid).defs(reporter, oldDef, newDef);
  comparison.finish();
}

/**
 * Drops changes inside an unreadable part, since they only reflect that it was cut out. If such a
 * part changed at all, that is a break.
 */
function applyGaps(
  rawChanges: Observation[],
  { gaps = [], isJudged: isChecked }: Policy,
  newVersion: Version,
): Observation[] {
  const isInGap = ({ lexicon, path }: Observation): boolean =>
    gaps.some((gap) => gap.lexicon === lexicon && gap.path.length > 0 && isWithin(path, gap.path));
  const gapChanges = gaps.flatMap(({ lexicon, path, problem: error, value }): Observation[] => {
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
        hurts: BOTH,
        fingerprint: fingerprintOf(current),
      },
    ];
  });
  return [...rawChanges.filter((each) => !isInGap(each)), ...gapChanges];
}

/** A draft may change freely, until a lexicon that is not a draft leads to it. */
function createDraftFilter(
  checked: LexiconDocument[],
  before: LexiconDocument[],
  { isIgnored }: Policy,
): (rawChange: Observation) => boolean {
  if (!isIgnored) return () => true;
  const reached = findReachable(
    checked.filter(({ id }) => !isIgnored(id)),
    before,
  );
  return (rawChange) =>
    !isIgnored(rawChange.lexicon) || findReferrer(rawChange, reached) !== undefined;
}

function toChange(rawChange: Observation, flows: Flow[], { serversFirst }: Policy): Change {
  const { lexicon, path, message, before, after, hurts } = rawChange;
  const affects = partiesOf(rawChange, flows);
  const isBreak = affects.some((party) => !serversFirst || party !== "old-servers");
  return {
    id: acceptIdOf(rawChange),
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
