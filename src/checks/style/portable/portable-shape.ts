import { quoteValue } from "../../../common/json.js";
import { parseRef } from "../../../lexicon/refs.js";
import { isNullable } from "../../../lexicon/required-and-nullable.js";
import { getEnclosingDef, type Place } from "../../../lexicon/walk-document.js";
import type { Wording } from "../../typespec-or-json-wording.js";
import type { StyleRule } from "../rule.js";

export const portableShape: StyleRule = {
  name: "portable-shape",
  description: "A lexicon has none of the legal shapes that an SDK trips on.",
  isBreaking: false,
  check(place, _, wording) {
    const relative =
      place.kind === "string" ? place.node.enum?.find((value) => value.startsWith("#")) : undefined;
    if (relative)
      return `@atproto/lexicon takes ${quoteValue(relative)} for a ref, and then refuses that value. Before you publish, spell it without the #.`;
    const [shape, fix] = findUnsupportedShape(place, wording) ?? [];
    return shape && `atcute's generator fails on ${shape}. ${fix}`;
  },
};

function findUnsupportedShape(
  place: Place,
  wording: Wording,
): [shape: string, fix: string] | undefined {
  const { kind, node } = place;
  if (kind === "document" && (node.revision ?? 0) < 0)
    return ["a negative revision", "Count from 1."];
  if (kind === "permission-set" && node.permissions.length === 0)
    return ["a set with no permissions", "Add one."];
  if (kind === "string" && node.const !== undefined && node.knownValues)
    return ["known values beside a constant", "Keep the constant alone."];
  if (kind === "blob" && node.accept?.includes("*/*") && node.accept.length > 1)
    return ['other types beside "*/*"', "Keep that alone."];
  if (kind === "body" && /^[^*]+\/\*$/.test(node.encoding))
    return [
      `the encoding ${quoteValue(node.encoding)}`,
      'Before you publish, write one whole type, or "*/*".',
    ];
  if (kind === "union" && place.parent?.kind === "body" && node.refs.length === 0)
    return ["a body that is a union of nothing", "Give it a member."];
  if (isNullableSelfRef(place))
    return [
      "a nullable field that refers to its own def",
      "Before you publish, make it optional in place of nullable.",
    ];
  const values =
    kind === "integer" && node.minimum === undefined
      ? [node.maximum, node.default, node.const, ...(node.enum ?? [])]
      : [];
  return values.some((value = 0) => value < 0)
    ? [
        "a negative number with no minimum, which it takes to be 0",
        `Add ${wording("@minValue", '"minimum"')}.`,
      ]
    : undefined;
}

function isNullableSelfRef(place: Place): boolean {
  const { parent, document } = place;
  if (place.kind !== "ref" || parent?.kind !== "object") return false;
  const { nsid, name } = parseRef(place.node.ref, document.id);
  return (
    isNullable(parent.node, String(place.name)) &&
    nsid === document.id &&
    name === getEnclosingDef(place).name
  );
}
