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
  /** The lexicons to judge. The others are only followed. */
  isJudged?: (nsid: string) => boolean;
  /** Drafts, whose defs are judged only where a judged lexicon leads to them. */
  isIgnored?: (nsid: string) => boolean;
  /** The only server is deployed before any client, so old servers need no thought. */
  serversFirst?: boolean;
  /** What could not be read of the earlier version. */
  gaps?: Gap[];
  /** A change to a lexicon that is only followed gets a notice, where a judged one leads to it. */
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
  const [was, is] = [versionOf(before), versionOf(after)];
  const judged = [...was.values()].filter(({ id }) => policy.isJudged?.(id) ?? true);
  const observed = withGaps(observe(judged, was, is), policy, is).filter(
    scopeOf(judged, before, policy),
  );
  const followed = policy.noticesFollowed ? followedChanges(judged, was, is, policy) : [];
  if (observed.length === 0) return { changes: followed, unmatched: policy.accept ?? [] };

  const reach = new Reach([before, after]);
  const { accepted, unmatched } = matchAccepted(observed, policy.accept ?? [], (lexicon, name) => {
    const [old, fresh] = [was, is].map((version) => own(version.get(lexicon)?.defs ?? {}, name));
    const found: Observation[] = [];
    if (old)
      compareDef(
        new Spot(found, lexicon, ["defs", name]),
        lexicon,
        old,
        fresh,
        new FieldComparison(was, is),
      );
    return found;
  });
  const changes = observed.map((each) => ({
    ...toChange(each, reach.of(each), policy),
    accepted: accepted.has(each),
  }));
  return { changes: [...changes, ...followed], unmatched };
}

/** They are not the user's to undo, so none is a break. */
function followedChanges(
  judged: LexiconDocument[],
  was: Version,
  is: Version,
  policy: Policy,
): JudgedChange[] {
  const others = [...was.values()].filter(
    (each) => policy.isJudged?.(each.id) === false && !isSameJson(each, is.get(each.id)),
  );
  if (others.length === 0) return [];
  const stable = judged.filter(({ id }) => !policy.isIgnored?.(id));
  const [before, after] = [[...was.values()], [...is.values()]];
  const [earlier, later] = [reachedFrom(stable, before), reachedFrom(stable, after)];
  const reach = new Reach([before, after]);
  return observe(others, was, is).flatMap((observation) => {
    const [old, fresh] = [earlier, later].map((reached) => reachedBy(observation, reached));
    if (!old || !fresh) return [];
    const change = toChange(observation, reach.of(observation), policy);
    const harm = change.severity === "break" ? ` ${describeHarm(change)}` : "";
    const message = `${fresh} leads here, so this change to a lexicon that is not judged changes it too.${harm} ${change.message}`;
    return { ...change, message, severity: "notice", hurts: [], affects: [], accepted: false };
  });
}

/** The defs that some lexicons lead to, and by `#` after an NSID their lexicons, each with one that leads there. */
function reachedFrom(starts: LexiconDocument[], documents: LexiconDocument[]): Map<string, string> {
  const links = linksIn(documents);
  const reached = new Map(
    starts.flatMap(({ id: nsid, defs }) =>
      Object.keys(defs).map((name) => [fullRef({ nsid, name }), nsid]),
    ),
  );
  for (const [ref, start] of reached) {
    for (const next of [...(links.get(ref) ?? []), `${parseRef(ref, "").nsid}#`])
      if (!reached.has(next)) reached.set(next, start);
  }
  return reached;
}

function reachedBy(
  { lexicon: nsid, path: [, name] }: Observation,
  reached: Map<string, string>,
): string | undefined {
  return reached.get(name === undefined ? `${nsid}#` : fullRef({ nsid, name: String(name) }));
}

function versionOf(documents: LexiconDocument[]): Version {
  return new Map(documents.map((document) => [document.id, document]));
}

function observe(judged: LexiconDocument[], was: Version, is: Version): Observation[] {
  const found: Observation[] = [];
  const retargets = new Retargets(was, is);
  for (const { id, defs } of judged) {
    const spot = new Spot(found, id);
    const current = is.get(id);
    if (!current) spot.report("The lexicon was removed.", id, undefined, TIGHTENS);
    for (const [name, def] of current ? Object.entries(defs) : []) {
      const comparison = new FieldComparison(was, is, retargets.report);
      compareDef(spot.at("defs", name), id, def, own(current?.defs ?? {}, name), comparison);
    }
  }
  retargets.finish();
  return found.filter(({ message }) => message);
}

function compareDef(
  spot: Spot,
  nsid: string,
  was: Def,
  is: Def | undefined,
  comparison: FieldComparison,
): void {
  new DefComparison(comparison, nsid).defs(spot, was, is);
  comparison.finish();
}

/** What was seen inside a gap is only its absence. A gap that is not just as it was is a break. */
function withGaps(
  observed: Observation[],
  { gaps = [], isJudged }: Policy,
  is: Version,
): Observation[] {
  const isInGap = ({ lexicon, path }: Observation): boolean =>
    gaps.some((gap) => gap.lexicon === lexicon && gap.path.length > 0 && isWithin(path, gap.path));
  const unread = gaps.flatMap(({ lexicon, path, problem, value }): Observation[] => {
    const now = valueAtPath(is.get(lexicon), path);
    if (isJudged?.(lexicon) === false || (path.length > 0 && isSameJson(value, now))) return [];
    const message = `The earlier version cannot be read here, so it was not compared. ${problem}`;
    const after = typeof now === "object" ? "replaced" : now;
    return [
      {
        lexicon,
        path,
        message,
        before: value ?? "unreadable",
        after,
        hurts: BOTH,
        fingerprint: fingerprintOf(now),
      },
    ];
  });
  return [...observed.filter((each) => !isInGap(each)), ...unread];
}

/** A draft may change freely, until a lexicon that is no draft leads to it. */
function scopeOf(
  judged: LexiconDocument[],
  before: LexiconDocument[],
  { isIgnored }: Policy,
): (observation: Observation) => boolean {
  if (!isIgnored) return () => true;
  const reached = reachedFrom(
    judged.filter(({ id }) => !isIgnored(id)),
    before,
  );
  return (observation) =>
    !isIgnored(observation.lexicon) || reachedBy(observation, reached) !== undefined;
}

function toChange(observation: Observation, reach: Flow[], { serversFirst }: Policy): Change {
  const { lexicon, path, message, before, after, hurts } = observation;
  const affects = partiesOf(observation, reach);
  const isBreak = affects.some((party) => !serversFirst || party !== "old-servers");
  return {
    id: acceptIdOf(observation),
    severity: isBreak ? "break" : "notice",
    lexicon,
    path: formatPath(path),
    message,
    old: before ?? null,
    new: after ?? null,
    hurts: isBreak ? hurts : [],
    reach,
    affects,
  };
}
