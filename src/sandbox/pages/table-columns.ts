import { getOwn, type Json } from "../../common/json.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import { isLink } from "../../lexicon/link-descriptions.js";
import { isRequired } from "../../lexicon/required-and-nullable.js";
import type { Field, RecordDef } from "../../lexicon/types.js";
import { TITLE_FIELDS } from "./render-values.js";

const MAX_COLUMNS = 5;
/** A field that holds objects makes a poor column, so it is used only to reach `MIN_COLUMNS`. */
const NESTED_SCORE = 0.1;
const MIN_COLUMNS = 2;

/** Picks the fields that best distinguish these records. The best comes first, `createdAt` last, and the rest in the lexicon's order. */
export function chooseColumns(
  nsid: string,
  def: RecordDef | undefined,
  values: Record<string, Json>[],
): string[] {
  const keys = [
    ...new Set([...Object.keys(def?.record.properties ?? {}), ...values.flatMap(Object.keys)]),
  ];
  const columns = keys
    .map((key) => ({ key, score: scoreField(key, nsid, def, values) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .filter(({ score }, rank) => rank < (score > NESTED_SCORE ? MAX_COLUMNS : MIN_COLUMNS))
    .map(({ key }) => key);
  const getPosition = (key: string): number => {
    if (key === "createdAt") return 2;
    return key === columns[0] ? 0 : 1;
  };
  return keys
    .filter((key) => columns.includes(key))
    .sort((a, b) => getPosition(a) - getPosition(b));
}

function scoreField(
  key: string,
  nsid: string,
  def: RecordDef | undefined,
  values: Record<string, Json>[],
): number {
  const schema = getOwn<Field>(def?.record.properties ?? {}, key);
  const present = values.filter(
    (value) => getOwn(value, key) !== undefined && JSON.stringify(value[key]) !== "[]",
  );
  if (key === "$type" || present.length === 0 || isDeprecated(schema ?? {})) return 0;
  const fitsInCell =
    schema?.type === "blob" ||
    (schema && isLink(schema, nsid)) ||
    present.every((value) => isFlat(value[key]));
  if (!fitsInCell) return NESTED_SCORE;

  const titleRank = TITLE_FIELDS.findIndex((names) => names.test(key));
  const titleScore = titleRank === -1 ? 0 : 6 - titleRank;
  const blobScore = schema?.type === "blob" ? 2 : 0;
  const isOpaque =
    /(^id|Id|[hH]ash|[cC]id|[sS]ha)$/.test(key) ||
    (schema?.type === "string" && schema.format === "datetime" && key !== "createdAt");
  const requiredScore = def && isRequired(def.record, key) ? 2 : 0;
  const presenceScore = (isOpaque ? 0.2 : 2) * (present.length / values.length);
  return titleScore + blobScore + requiredScore + presenceScore - (isOpaque ? requiredScore : 0);
}

function isFlat(value: Json | undefined): boolean {
  return [value].flat().every((each) => typeof each !== "object");
}
