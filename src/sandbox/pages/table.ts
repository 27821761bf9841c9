import { own, type Json } from "../../common/json.js";
import { amount } from "../../common/text.js";
import { summaryOf } from "../../generators/prose/description.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import { isLink } from "../../lexicon/links.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import type { Field, RecordDef } from "../../lexicon/types.js";
import { describeFaults } from "../catalog.js";
import { uriOf, type StoredRecord } from "../repositories/repository.js";
import type { Services } from "../xrpc/method.js";
import { pathOfRecord, pathOfType } from "./addresses.js";
import { nsidMarkup, type Page } from "./frame.js";
import { markup, type Content } from "./html.js";
import { accountIn, failingIn, pageOf, repositoriesIn } from "./listing.js";
import { handleOf, NAMING_FIELDS, ValueWriter } from "./values.js";

const MAX_COLUMNS = 5;

/** The fields that tell these records apart, in the lexicon's order, but for names and pictures, which lead. */
function columnsFor(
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
    return (
      (naming === -1 ? 0 : 6 - naming) +
      (schema?.type === "blob" ? 2 : 0) +
      (def?.record.required?.includes(key) ? 2 : 0) +
      (isOpaque ? 0.2 : 2) * (present.length / values.length) -
      (isOpaque && def?.record.required?.includes(key) ? 2 : 0)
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

export function tablePage(services: Services, collection: string, query: URLSearchParams): Page {
  const { context, survey } = services;
  const { catalog, store, accounts } = context;
  const def = catalog.recordDef(collection);
  const repositories = repositoriesIn(context, query);
  const failing = failingIn(services, collection, query);
  const { records, cursor } = pageOf(services, collection, query);
  const addressWith = (changes: Record<string, string | undefined>): string => {
    const entries = Object.entries<string | undefined>({
      ...Object.fromEntries(query),
      cursor: undefined,
      ...changes,
    });
    const kept = new URLSearchParams(
      entries.filter((entry): entry is [string, string] => entry[1] !== undefined),
    );
    return pathOfType(collection) + (kept.size ? `?${kept}` : "");
  };
  const chosen = accounts.find(accountIn(query) ?? "")?.handle;
  const tabs = [undefined, ...accounts.all.map(({ handle }) => handle)].map(
    (handle) =>
      markup`<a href="${addressWith({ repo: handle, account: undefined })}"${handle === chosen && markup` aria-current="true"`}>${handle ?? "All accounts"}</a>`,
  );

  return {
    title: collection,
    nsid: collection,
    main: markup`<div class="heading"><h1>${nsidMarkup(collection)}</h1>
<a class="button primary" href="${pathOfType(collection)}/new${chosen && `?repo=${chosen}`}">New ${lastSegmentOf(collection)}</a></div>
<p class="lead">${def ? summaryOf(def.description) : "It has no lexicon here, so it is not checked."}</p>
${failing.length > 0 && markup`<p class="notice bad">${!survey.isComplete && "So far, "}${amount(failing.length, "record")} no longer ${failing.length === 1 ? "passes" : "pass"} the lexicon. ${query.has("failing") ? markup`<a href="${addressWith({ failing: undefined })}">Show all records</a>` : markup`<a href="${addressWith({ failing: "" })}">Show only those</a>`}</p>`}
<div class="tabs">${tabs}<span class="faint">${amount(store.countOf(collection, repositories), "record")}</span></div>
${records.length ? tableOf(context, collection, records) : markup`<p class="empty">No records here yet.</p>`}
<p class="paging">${query.has("cursor") && markup`<a class="button" href="${addressWith({})}">First page</a>`} ${cursor && markup`<a class="button" rel="next" href="${addressWith({ cursor })}">Next page</a>`}</p>`,
  };
}

function tableOf(
  context: Services["context"],
  collection: string,
  records: StoredRecord[],
): Content {
  const { catalog, store } = context;
  const values = records.map(({ cid }) => store.valueOf(cid));
  const columns = columnsFor(collection, catalog.recordDef(collection), values);
  const writer = new ValueWriter(context);
  const rows = records.map((record, at) => {
    const value = values[at] ?? {};
    const cellOf = (key: string): Content =>
      key === columns[0] &&
      NAMING_FIELDS.some((names) => names.test(key)) &&
      /^(?!at:).+/.test(String(value[key])) &&
      typeof value[key] === "string"
        ? markup`<a href="${pathOfRecord(uriOf(record))}">${writer.brief(value[key])}</a>`
        : writer.brief(own(value, key));
    const faults = catalog.faultsIn(collection, record.rkey, value) ?? [];
    return markup`<tr><th scope="row"><a class="key" href="${pathOfRecord(uriOf(record))}"><code>${record.rkey}</code></a><small>${handleOf(context, record.did)}</small></th>
${columns.map((key) => markup`<td data-name="${key}">${cellOf(key)}</td>`)}</tr>
${faults.length > 0 && markup`<tr class="fault"><td colspan="${columns.length + 1}">No longer passes. ${describeFaults(faults, "record")}</td></tr>`}`;
  });
  return markup`<table class="listing records"><thead><tr><th>Record</th>${columns.map((key) => markup`<th>${key}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
}
