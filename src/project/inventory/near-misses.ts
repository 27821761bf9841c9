import { show } from "../../common/json.js";
import { isOneSlip } from "../../common/near-miss.js";
import type { JsonFile } from "../../disk/read.js";
import { isTopLevelDomain } from "../../lexicon/domains.js";
import { lexiconsNamedIn } from "../../lexicon/mentions.js";
import { candidateOf, idOf } from "../../lexicon/reading/collect.js";
import { domainOf, isNsid } from "../../lexicon/refs.js";
import type { Inventory } from "./inventory.js";

/** The files that count as someone else's only by a slip in their id, each with what to say of it. */
export function findNearMisses(inventory: Inventory, files: JsonFile[]): Map<JsonFile, string> {
  const { folder, project, pins } = inventory;
  const ids = folder.files.map(idOf).filter(isNsid);
  const sizeOf = (domain: string): number => ids.filter((id) => domainOf(id) === domain).length;
  const domains = [...new Set(ids.map(domainOf))];
  let named: Set<string> | undefined;

  const meantBy = (file: JsonFile, id: string): string | undefined => {
    const spelled = folder.spelledBy(file);
    if (project.claimed?.owns(spelled) && isNsid(spelled) && !folder.homeOf(spelled))
      return spelled;
    // With no namespace to go by, a file that stands where its id says is meant to have it.
    if (!project.claimed && spelled === id) return undefined;
    const prefixes =
      project.claimed?.prefixes ?? domains.filter((each) => sizeOf(each) > sizeOf(domainOf(id)));
    const meant = prefixes.map((prefix) => withPrefix(id, prefix)).find(Boolean);
    // What others refer to by this id is meant to have it.
    named ??=
      meant === undefined
        ? undefined
        : lexiconsNamedIn(
            folder.files
              .filter((each) => !withSlip(each, prefixes))
              .map((each) => ({ ...candidateOf(each), id: undefined })),
          );
    return named?.has(id) ? undefined : meant;
  };
  return new Map(
    files.flatMap((file) => {
      const id = idOf(file);
      const meant = isNsid(id) && !inventory.owns(id) && !pins.nsids.has(id) && meantBy(file, id);
      return meant
        ? [
            [
              file,
              `${show(id)} ${project.claimed ? "is not in your namespace, so it counts as someone else's" : "is in a namespace of its own, much like another here"}. Did you mean ${show(meant)}?`,
            ] as const,
          ]
        : [];
    }),
  );
}

function withSlip(file: JsonFile, prefixes: string[]): boolean {
  return prefixes.some((prefix) => withPrefix(idOf(file) ?? "", prefix));
}

/** The id under a prefix that it misses by case or by one slip. Short segments, such as `v1` and `v2`, differ on purpose. */
function withPrefix(id: string, prefix: string): string | undefined {
  const [segments, wanted] = [id.split("."), prefix.split(".")];
  const [at, second] = wanted.flatMap((segment, index) =>
    segment === segments[index] ? [] : index,
  );
  if (at === undefined || second !== undefined || segments.length <= wanted.length)
    return undefined;
  const [written = "", meant = ""] = [segments[at], wanted[at]];
  const isSlip =
    written.toLowerCase() === meant.toLowerCase() ||
    ((meant.length >= 5 || at === 0) &&
      !/\d/.test(written + meant) &&
      isOneSlip(written, meant) &&
      !(at === 0 && isTopLevelDomain(written)));
  return isSlip ? [...wanted, ...segments.slice(wanted.length)].join(".") : undefined;
}
