import { reasonsToDrop } from "../../checks/rules/permissions.js";
import { entriesOfSet } from "../../checks/scopes/grants.js";
import { formatScope } from "../../checks/scopes/syntax.js";
import { own, type Json } from "../../common/json.js";
import { REPO_ACTIONS, targetsKey } from "../../lexicon/permissions.js";
import type { LexiconDocument, Permission, PermissionSetDef } from "../../lexicon/types.js";
import { placesOf } from "../../lexicon/walk.js";
import { inlineCode, paragraph, joinWithConjunction, type Block } from "../prose/model.js";
import type { PageBlock } from "./model.js";
import type { SchemaDescriber } from "./schemas.js";

/** What a permission set grants, and how an app asks for it. */
export function describePermissionSet(
  document: LexiconDocument,
  set: PermissionSetDef,
  schemas: SchemaDescriber,
): PageBlock[] {
  const needsAudience = entriesOfSet(document).some(({ inheritAud }) => inheritAud === true);
  const scope = formatScope(
    "include",
    document.id,
    needsAudience ? "did:web:api.example.com#appview" : undefined,
  );
  const grants = placesOf(document).flatMap((place) => {
    if (place.kind !== "permission") return [];
    const [reason] = reasonsToDrop(place, place.node);
    return [
      reason
        ? [
            paragraph(
              "An entry for ",
              inlineCode(place.node.resource),
              ` grants nothing, because ${reason}`,
            ),
          ]
        : describeGrant(place.node, schemas),
    ];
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

/** What users are shown when they are asked to agree, in each language. */
function describeConsentText(set: PermissionSetDef): PageBlock[] {
  const { "title:lang": titles = {}, "detail:lang": details = {} } = set;
  const wording = (title = "", detail = ""): Block[] => [
    ...(title ? [paragraph({ kind: "strong", content: [title] })] : []),
    ...(detail ? [paragraph(detail)] : []),
  ];
  const rows = Object.keys({ ...titles, ...details }).map((tag) => ({
    name: inlineCode(tag),
    tags: [],
    about: wording(own(titles, tag), own(details, tag)),
  }));
  const blocks = wording(set.title, set.detail);
  return [
    ...(blocks.length ? [{ kind: "quote", blocks } as const] : []),
    ...(rows.length ? [{ kind: "rows", of: "Language", rows } as const] : []),
  ];
}

function describeGrant(entry: Permission, schemas: SchemaDescriber): Block[] {
  const namesIn = (value: Json | undefined): string[] => [value ?? []].flat().map(String);
  const items = namesIn(entry[targetsKey(entry.resource)]).map((nsid) => [
    paragraph(schemas.linkTo(nsid)),
  ]);
  const service = entry.inheritAud ? "the service that the scope names" : "any service";
  const actions = joinWithConjunction(namesIn(entry.action ?? [...REPO_ACTIONS]), "and");
  const lead =
    entry.resource === "repo"
      ? paragraph("To ", ...actions, " these records:")
      : paragraph(`To call these methods at ${service}:`);
  return [lead, { kind: "list", items }];
}
