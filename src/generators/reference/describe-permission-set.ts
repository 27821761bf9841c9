import { getEffectivePermissions } from "../../checks/oauth/scope-grants.js";
import { formatScope } from "../../checks/oauth/scope-syntax.js";
import { findDropReasons } from "../../checks/rules/permissions.js";
import { getOwn, type Json } from "../../common/json.js";
import { getPermissionTargetsKey, REPO_ACTIONS } from "../../lexicon/permissions.js";
import type { LexiconDocument, Permission, PermissionSetDef } from "../../lexicon/types.js";
import { listPlaces } from "../../lexicon/walk-document.js";
import { inlineCode, joinWithConjunction, paragraph, type Block } from "../prose/formatted-text.js";
import type { SchemaDescriber } from "./describe-schema.js";
import type { PageBlock } from "./page-model.js";

/** Describes what a permission set grants, and the OAuth scope that requests it. */
export function describePermissionSet(
  document: LexiconDocument,
  set: PermissionSetDef,
  schemas: SchemaDescriber,
): PageBlock[] {
  const needsAudience = getEffectivePermissions(document).some(
    ({ inheritAud }) => inheritAud === true,
  );
  const scope = formatScope(
    "include",
    document.id,
    needsAudience ? "did:web:api.example.com#appview" : undefined,
  );
  const grants = listPlaces(document).flatMap((place) => {
    if (place.kind !== "permission") return [];
    const [reason] = findDropReasons(place, place.node);
    if (!reason) return [describeGrant(place.node, schemas)];
    const resource = inlineCode(place.node.resource);
    return [[paragraph("An entry for ", resource, ` grants nothing, because ${reason}`)]];
  });
  return [
    ...describeConsentText(set),
    { kind: "heading", text: "What it grants" },
    grants.length ? { kind: "list", items: grants } : paragraph("Nothing."),
    { kind: "heading", text: "OAuth scope" },
    { kind: "listing", language: "text", text: scope },
    ...(needsAudience
      ? [paragraph("Set ", inlineCode("aud"), " to the service that answers the methods.")]
      : []),
  ];
}

/** Shows the text of the consent screen, in each language. */
function describeConsentText(set: PermissionSetDef): PageBlock[] {
  const { "title:lang": titles = {}, "detail:lang": details = {} } = set;
  const toBlocks = (title = "", detail = ""): Block[] => [
    ...(title ? [paragraph({ kind: "strong", content: [title] })] : []),
    ...(detail ? [paragraph(detail)] : []),
  ];
  const rows = Object.keys({ ...titles, ...details }).map((tag) => ({
    name: inlineCode(tag),
    tags: [],
    description: toBlocks(getOwn(titles, tag), getOwn(details, tag)),
  }));
  const blocks = toBlocks(set.title, set.detail);
  return [
    ...(blocks.length ? [{ kind: "quote", blocks } as const] : []),
    ...(rows.length ? [{ kind: "rows", nameHeader: "Language", rows } as const] : []),
  ];
}

function describeGrant(entry: Permission, schemas: SchemaDescriber): Block[] {
  const toStrings = (value: Json | undefined): string[] => [value ?? []].flat().map(String);
  const items = toStrings(entry[getPermissionTargetsKey(entry.resource)]).map((nsid) => [
    paragraph(schemas.linkTo(nsid)),
  ]);
  const service = entry.inheritAud ? "the service that the scope names" : "any service";
  const actions = joinWithConjunction(toStrings(entry.action ?? [...REPO_ACTIONS]), "and");
  const intro =
    entry.resource === "repo"
      ? paragraph("To ", ...actions, " these records:")
      : paragraph(`To call these methods at ${service}:`);
  return [intro, { kind: "list", items }];
}
