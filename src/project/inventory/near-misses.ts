import { show } from "../../common/json.js";
import { isOneSlip } from "../../common/near-miss.js";
import type { JsonFile } from "../../disk/read.js";
import { isTopLevelDomain } from "../../lexicon/domains.js";
import { lexiconsNamedIn } from "../../lexicon/mentions.js";
import { candidateOf, idOf } from "../../lexicon/reading/collect.js";
import { domainOf, isNsid } from "../../lexicon/refs.js";
import type { Inventory } from "./inventory.js";

/** Finds the files that count as vendored only because of a typo in their id, with a message for each. */
export function findNearMisses(inventory: Inventory, files: JsonFile[]): Map<JsonFile, string> {
  const { folder, project, pins } = inventory;
  const ids = folder.files.map(idOf).filter(isNsid);
  const countIds = (domain: string): number => ids.filter((id) => domainOf(id) === domain).length;
  const domains = [...new Set(ids.map(domainOf))];
  let referenced: Set<string> | undefined;

  const findIntendedId = (file: JsonFile, id: string): string | undefined => {
    const pathNsid = folder.spelledBy(file);
    if (project.claimed?.owns(pathNsid) && isNsid(pathNsid) && !folder.homeOf(pathNsid))
      return pathNsid;
    // With no patterns to compare with, an id that agrees with its file's path is taken as intended.
    if (!project.claimed && pathNsid === id) return undefined;
    const prefixes =
      project.claimed?.prefixes ??
      domains.filter((domain) => countIds(domain) > countIds(domainOf(id)));
    const corrected = prefixes.map((prefix) => correctPrefix(id, prefix)).find(Boolean);
    if (corrected === undefined) return undefined;
    // An id that other lexicons refer to is taken as intended.
    referenced ??= lexiconsNamedIn(
      folder.files
        .filter((each) => !hasPrefixTypo(each, prefixes))
        .map((each) => ({ ...candidateOf(each), id: undefined })),
    );
    return referenced.has(id) ? undefined : corrected;
  };

  const explanation = project.claimed
    ? "is not in your namespace, so it counts as someone else's"
    : "is in a namespace of its own, much like another here";
  const typos = new Map<JsonFile, string>();
  for (const file of files) {
    const id = idOf(file);
    if (!isNsid(id) || inventory.owns(id) || pins.nsids.has(id)) continue;
    const intended = findIntendedId(file, id);
    if (intended) typos.set(file, `${show(id)} ${explanation}. Did you mean ${show(intended)}?`);
  }
  return typos;
}

function hasPrefixTypo(file: JsonFile, prefixes: string[]): boolean {
  return prefixes.some((prefix) => correctPrefix(idOf(file) ?? "", prefix));
}

/** Returns the id with `prefix` at its start, if it differs from that prefix by a typo in exactly one segment. */
function correctPrefix(id: string, prefix: string): string | undefined {
  const segments = id.split(".");
  const expected = prefix.split(".");
  const [index, secondIndex] = expected.flatMap((segment, i) => (segment === segments[i] ? [] : i));
  if (index === undefined || secondIndex !== undefined || segments.length <= expected.length)
    return undefined;
  if (!isSegmentTypo(segments[index] ?? "", expected[index] ?? "", index === 0)) return undefined;
  return [...expected, ...segments.slice(expected.length)].join(".");
}

function isSegmentTypo(actual: string, expected: string, isFirst: boolean): boolean {
  if (actual.toLowerCase() === expected.toLowerCase()) return true;
  // Short or numbered segments, such as `v1` and `v2`, differ on purpose.
  if ((expected.length < 5 && !isFirst) || /\d/.test(actual + expected)) return false;
  return isOneSlip(actual, expected) && !(isFirst && isTopLevelDomain(actual));
}
