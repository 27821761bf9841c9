import { entriesOfSet } from "../../checks/scopes/grants.js";
import { count } from "../../common/text.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { targetsKey } from "../../lexicon/permissions.js";
import { groupOf } from "../../lexicon/refs.js";
import { isMethodKind, type LexiconDocument } from "../../lexicon/types.js";
import { placesOf } from "../../lexicon/walk.js";
import { titleOf } from "../coverage.js";
import { examplesFrom } from "../examples.js";
import type { GeneratorInput } from "../generator.js";
import { plainTextOf, series } from "../prose/model.js";
import type { Page, Reference } from "./model.js";
import { PageWriter, type PageContext } from "./page.js";
import { recordLinksIn } from "./record-links.js";

export function contextFor({
  index,
  server = "https://api.example.com",
}: GeneratorInput): PageContext {
  return {
    index,
    server,
    links: recordLinksIn(index),
    users: usersIn(index),
    exampleOf: examplesFrom(index),
  };
}

/** A page for each lexicon, by group. The groups that were asked for come first. */
export function buildReference(input: GeneratorInput): Reference {
  const context = contextFor(input);
  const chosen = new Set(input.chosen.map(({ id }) => groupOf(id)));
  const names = [...new Set(input.index.documents.map(({ id }) => groupOf(id)))].sort();
  const groups = names.map((name) => ({
    name,
    isForeign: !chosen.has(name),
    pages: input.index.documents
      .filter(({ id }) => groupOf(id) === name)
      .map((document) => new PageWriter(context, document).write()),
    links: context.links.filter(({ from }) => groupOf(from) === name),
  }));
  return {
    title: titleOf(input),
    groups: groups.sort((a, b) => Number(a.isForeign) - Number(b.isForeign)),
  };
}

/** By refs, by permissions, and by the known values that are tokens. */
function usersIn(index: LexiconIndex): Map<string, string[]> {
  const users = new Map<string, string[]>();
  for (const { nsid, ref, def } of index.defs) {
    const document: LexiconDocument = { lexicon: 1, id: nsid, defs: { main: def } };
    const values = placesOf(document).flatMap((place) =>
      place.kind === "string"
        ? [...(place.node.knownValues ?? []), ...(place.node.enum ?? [])]
        : [],
    );
    const granted = entriesOfSet(document).flatMap((entry) =>
      [entry[targetsKey(entry.resource)]].flat().map(String),
    );
    for (const used of new Set([...index.refsIn(nsid, def), ...values, ...granted])) {
      if (!users.has(used)) users.set(used, []);
      if (used !== ref) users.get(used)?.push(ref);
    }
  }
  return users;
}

/** `9 AT Protocol lexicons: 2 records, 4 methods.` */
export function censusOf(pages: Page[]): string {
  const kinds = pages.map(({ kind }) => (isMethodKind(kind) ? "method" : kind.replace("-", " ")));
  const counts = ["record", "method", "permission set"].flatMap((wanted) => {
    const { length } = kinds.filter((kind) => kind === wanted);
    return length ? count(length, wanted) : [];
  });
  return `${count(pages.length, "AT Protocol lexicon")}${counts.length ? `, with ${plainTextOf(series(counts, "and"))}` : ""}.`;
}
