import { quoteValue } from "../../common/json.js";
import { isOneEditApart } from "../../common/spelling-suggestions.js";
import type { JsonFile } from "../../disk/json-files.js";
import { collectMentionedNsids } from "../../lexicon/dependencies.js";
import { isTopLevelDomain } from "../../lexicon/domain-names.js";
import { getCandidate, getLexiconId } from "../../lexicon/parsing/collect-documents.js";
import { getNsidDomain, isNsid } from "../../lexicon/refs.js";
import type { Inventory } from "./inventory.js";

/** Finds the files that count as vendored only because of a typo in their id, with a message for each. */
export function findNamespaceTypos(inventory: Inventory, files: JsonFile[]): Map<JsonFile, string> {
  const { folder, project, pins } = inventory;
  const ids = folder.files.map(getLexiconId).filter(isNsid);
  const countIds = (domain: string): number =>
    ids.filter((id) => getNsidDomain(id) === domain).length;
  const domains = [...new Set(ids.map(getNsidDomain))];
  let referenced: Set<string> | undefined;

  const findIntendedId = (file: JsonFile, id: string): string | undefined => {
    const pathNsid = folder.getNsidFromPath(file);
    if (
      project.ownedPatterns?.matches(pathNsid) &&
      isNsid(pathNsid) &&
      !folder.findByNsid(pathNsid)
    )
      return pathNsid;
    // With no patterns to compare with, an id that agrees with its file's path is taken as intended.
    if (!project.ownedPatterns && pathNsid === id) return undefined;
    const prefixes =
      project.ownedPatterns?.prefixes ??
      domains.filter((domain) => countIds(domain) > countIds(getNsidDomain(id)));
    const corrected = prefixes.map((prefix) => correctPrefix(id, prefix)).find(Boolean);
    if (corrected === undefined) return undefined;
    // An id that other lexicons refer to is taken as intended.
    referenced ??= collectMentionedNsids(
      folder.files
        .filter((each) => !hasPrefixTypo(each, prefixes))
        .map((each) => ({ ...getCandidate(each), id: undefined })),
    );
    return referenced.has(id) ? undefined : corrected;
  };

  const explanation = project.ownedPatterns
    ? "is not in your namespace, so it counts as someone else's"
    : "is in a namespace of its own, much like another here";
  const typos = new Map<JsonFile, string>();
  for (const file of files) {
    const id = getLexiconId(file);
    if (!isNsid(id) || inventory.owns(id) || pins.nsids.has(id)) continue;
    const intended = findIntendedId(file, id);
    if (intended)
      typos.set(file, `${quoteValue(id)} ${explanation}. Did you mean ${quoteValue(intended)}?`);
  }
  return typos;
}

function hasPrefixTypo(file: JsonFile, prefixes: string[]): boolean {
  return prefixes.some((prefix) => correctPrefix(getLexiconId(file) ?? "", prefix));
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
  return isOneEditApart(actual, expected) && !(isFirst && isTopLevelDomain(actual));
}
