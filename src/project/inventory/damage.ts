import type { JsonFile } from "../../disk/read.js";
import { dependenciesOf } from "../../lexicon/mentions.js";
import { collect } from "../../lexicon/reading/collect.js";
import { domainOf, isShortNsid } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { Inventory } from "./inventory.js";

/** A lexicon that is left out, and why. */
export interface Damage {
  /** Undefined if the file does not say, so that it may be any. */
  nsid?: string;
  /** It names the file. */
  problem: string;
  /** It is the user's own, so whatever depends on it must fail. Otherwise it is only a warning. */
  isFailure: boolean;
}

/** Much vendored, and seldom referred to by the project that holds them. */
const PUBLIC_DOMAINS = new Set([
  "app.bsky",
  "chat.bsky",
  "com.atproto",
  "community.lexicon",
  "tools.ozone",
]);

/** The valid lexicons of the folder, and what is wrong with the others. */
export function readSound(inventory: Inventory): {
  documents: LexiconDocument[];
  damage: Damage[];
} {
  const { folder, project } = inventory;
  const { documents, faulty } = collect(folder.files, "no-defs");
  const emptied = folder.files.filter(
    (file) => file.parsed.kind === "other" && inventory.isUsersFile(file),
  );
  for (const file of emptied) faulty.set(`${file.path}: ${NOT_A_LEXICON}`, [file]);
  if (faulty.size === 0) return { documents, damage: [] };

  const isUsers = project.claimed
    ? (nsid: string) => inventory.owns(nsid)
    : guessOwner(inventory, documents);
  const damage = [...faulty].map(([problem, [file]]): Damage => {
    const nsid = inventory.nsidOf(file as JsonFile);
    // An id of two segments is only a warning where it is built, and no tool can use it.
    return {
      nsid,
      problem,
      isFailure: nsid === undefined || (isUsers(nsid) && !isShortNsid(nsid)),
    };
  });
  return { documents, damage };
}

export const NOT_A_LEXICON = 'This is not a lexicon, which has "lexicon", "id" and "defs".';

/** Where nothing says which are the user's: those of the domains that no other domain refers to. */
function guessOwner(inventory: Inventory, documents: LexiconDocument[]): (nsid: string) => boolean {
  const all = [
    ...new Set(
      inventory.folder.files.flatMap((file) => inventory.nsidOf(file) ?? []).map(domainOf),
    ),
  ];
  const used = new Set(
    documents.flatMap((document) =>
      dependenciesOf(document)
        .map(domainOf)
        .filter((domain) => domain !== domainOf(document.id)),
    ),
  );
  const own = all.filter((domain) => !PUBLIC_DOMAINS.has(domain));
  const likely = [own.filter((domain) => !used.has(domain)), own, all].find(
    ({ length }) => length > 0,
  );
  return (nsid) => inventory.isHandwritten(nsid) || !!likely?.includes(domainOf(nsid));
}
