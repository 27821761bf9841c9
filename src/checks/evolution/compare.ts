import { fingerprintOf } from "../../common/fingerprint.js";
import { formatPath, isSameJson, isWithin, own, valueAtPath } from "../../common/json.js";
import { fullRef, parseRef } from "../../lexicon/refs.js";
import type { Def, LexiconDocument } from "../../lexicon/types.js";
import { matchAccepted } from "./accepting.js";
import {
  acceptIdOf,
  BOTH,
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
  if (observed.length === 0) return { changes: [], unmatched: policy.accept ?? [] };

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
  return { changes, unmatched };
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
  const links = linksIn(before);
  const stable = judged.filter(({ id }) => !isIgnored(id));
  const reached = new Set(
    stable.flatMap(({ id: nsid, defs }) =>
      Object.keys(defs).map((name) => fullRef({ nsid, name })),
    ),
  );
  for (const ref of reached) for (const next of links.get(ref) ?? []) reached.add(next);
  const lexicons = new Set([...reached].map((ref) => parseRef(ref, "").nsid));
  return ({ lexicon: nsid, path: [, name] }) =>
    !isIgnored(nsid) ||
    (name === undefined ? lexicons.has(nsid) : reached.has(fullRef({ nsid, name: String(name) })));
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
