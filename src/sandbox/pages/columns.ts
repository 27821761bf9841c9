import { own, type Json } from "../../common/json.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import { isLink } from "../../lexicon/links.js";
import { isRequired } from "../../lexicon/presence.js";
import type { Field, RecordDef } from "../../lexicon/types.js";
import { NAMING_FIELDS } from "./values.js";

const MAX_COLUMNS = 5;

/** The fields that tell these records apart, in the lexicon's order, but for names and pictures, which lead. */
export function columnsFor(
  nsid: string,
  def: RecordDef | undefined,
  values: Record<string, Json>[],
): string[] {
  const schemas = def?.record.properties ?? {};
  const isPlain = (value: Json | undefined): boolean =>
    [value].flat().every((each) => typeof each !== "object");
  const worthOf = (key: string, schema: Field | undefined): number => {
    const present = values.filter(
      (value) => own(value, key) !== undefined && JSON.stringify(value[key]) !== "[]",
    );
    const naming = NAMING_FIELDS.findIndex((names) => names.test(key));
    const isShown =
      schema?.type === "blob" ||
      (schema && isLink(schema, nsid)) ||
      present.every((value) => isPlain(value[key]));
    if (key === "$type" || present.length === 0 || isDeprecated(schema ?? {})) return 0;
    if (!isShown) return 0.1;
    const isOpaque =
      /(^id|Id|[hH]ash|[cC]id|[sS]ha)$/.test(key) ||
      (schema?.type === "string" && schema.format === "datetime" && key !== "createdAt");
    const worthIfRequired = def && isRequired(def.record, key) ? 2 : 0;
    return (
      (naming === -1 ? 0 : 6 - naming) +
      (schema?.type === "blob" ? 2 : 0) +
      worthIfRequired +
      (isOpaque ? 0.2 : 2) * (present.length / values.length) -
      (isOpaque ? worthIfRequired : 0)
    );
  };
  const keys = [...new Set([...Object.keys(schemas), ...values.flatMap(Object.keys)])];
  const ranked = keys
    .map((key) => ({ key, worth: worthOf(key, own(schemas, key)) }))
    .filter(({ worth }) => worth > 0)
    .sort((a, b) => b.worth - a.worth);
  const chosen = ranked
    .filter(({ worth }, at) => at < (worth > 0.1 ? MAX_COLUMNS : 2))
    .map(({ key }) => key);
  const placeOf = (key: string): number => (key === "createdAt" ? 2 : key === chosen[0] ? 0 : 1);
  return keys.filter((key) => chosen.includes(key)).sort((a, b) => placeOf(a) - placeOf(b));
}
