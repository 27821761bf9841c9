import { getEffectivePermissions } from "../../checks/oauth/scope-grants.js";
import { pluralize } from "../../common/text.js";
import { findRecordLinks, type RecordLink } from "../../data/links/record-links.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { getPermissionTargetsKey } from "../../lexicon/permissions.js";
import { getNsidGroup } from "../../lexicon/refs.js";
import { isMethodKind, type LexiconDocument } from "../../lexicon/types.js";
import { listPlaces } from "../../lexicon/walk-document.js";
import { createExampleGetter } from "../example-values.js";
import type { GeneratorInput } from "../generator.js";
import { joinWithConjunction, toPlainText } from "../prose/formatted-text.js";
import { getOutputTitle } from "../selected-lexicons.js";
import { PageBuilder, type PageContext } from "./page-builder.js";
import type { Group, Page, Reference } from "./page-model.js";

export function createPageContext(
  { index, server = "https://api.example.com" }: GeneratorInput,
  { shouldNestRefs = true } = {},
): PageContext {
  return {
    index,
    server,
    links: collectRecordLinks(index),
    referrers: collectReferrers(index),
    getExample: createExampleGetter(index),
    shouldNestRefs,
  };
}

/** Builds a page for each lexicon, grouped. The groups of the chosen lexicons come first. */
export function buildReference(
  input: GeneratorInput,
  options?: { shouldNestRefs: boolean },
): Reference {
  const context = createPageContext(input, options);
  const chosenGroups = new Set(input.chosen.map(({ id }) => getNsidGroup(id)));
  const byName = new Map<string, Group>();
  for (const document of input.index.documents) {
    const name = getNsidGroup(document.id);
    const group = byName.get(name) ?? {
      name,
      isDependency: !chosenGroups.has(name),
      pages: [],
      links: [],
    };
    byName.set(name, group);
    group.pages.push(new PageBuilder(context, document).build());
    group.links.push(
      ...(context.links.get(document.id) ?? []).filter(({ from }) => from === document.id),
    );
  }
  const groups = [...byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  return {
    title: getOutputTitle(input),
    groups: groups.sort((a, b) => Number(a.isDependency) - Number(b.isDependency)),
  };
}

function collectRecordLinks(index: LexiconIndex): Map<string, RecordLink[]> {
  const links = new Map<string, RecordLink[]>();
  for (const link of index.defs.flatMap((each) => findRecordLinks(index, each))) {
    for (const nsid of new Set([link.from, link.to ?? link.from])) {
      if (!links.has(nsid)) links.set(nsid, []);
      links.get(nsid)?.push(link);
    }
  }
  return links;
}

/** Maps each def to the defs that use it through a ref, a permission or a token value. */
function collectReferrers(index: LexiconIndex): Map<string, string[]> {
  const referrers = new Map<string, string[]>();
  for (const { nsid, ref, def } of index.defs) {
    const document: LexiconDocument = { lexicon: 1, id: nsid, defs: { main: def } };
    const values = listPlaces(document).flatMap((place) =>
      place.kind === "string"
        ? [...(place.node.knownValues ?? []), ...(place.node.enum ?? [])]
        : [],
    );
    const grantedNsids = getEffectivePermissions(document).flatMap((entry) =>
      [entry[getPermissionTargetsKey(entry.resource)]].flat().map(String),
    );
    for (const usedRef of new Set([...index.collectRefs(nsid, def), ...values, ...grantedNsids])) {
      if (!referrers.has(usedRef)) referrers.set(usedRef, []);
      if (usedRef !== ref) referrers.get(usedRef)?.push(ref);
    }
  }
  return referrers;
}

/** For example: `9 AT Protocol lexicons, with 2 records and 4 methods.` */
export function summarizePages(pages: Page[]): string {
  const kinds = describeKindCounts(pages);
  return `${pluralize(pages.length, "AT Protocol lexicon")}${kinds && `, with ${kinds}`}.`;
}

export function describeKindCounts(pages: Page[]): string {
  const kinds = pages.map(({ kind }) => (isMethodKind(kind) ? "method" : kind.replace("-", " ")));
  const counts = ["record", "method", "permission set"].flatMap((countedKind) => {
    const { length } = kinds.filter((kind) => kind === countedKind);
    return length ? pluralize(length, countedKind) : [];
  });
  return toPlainText(joinWithConjunction(counts, "and"));
}
