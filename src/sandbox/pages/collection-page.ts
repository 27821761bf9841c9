import { getOwn } from "../../common/json.js";
import { pluralizeWithCommas } from "../../common/text.js";
import { summarizeDescription } from "../../generators/prose/parse-description.js";
import { getLastSegment } from "../../lexicon/refs.js";
import { formatIssues } from "../lexicon-catalog.js";
import { LIMITS } from "../limits.js";
import { getRecordUri, type StoredRecord } from "../repositories/repository.js";
import type { Services } from "../xrpc/define-method.js";
import { markup, type Content } from "./html.js";
import { renderNsid, type Page } from "./layout.js";
import {
  getAccountParam,
  paginateRecords,
  selectInvalidRecords,
  selectRepositories,
} from "./pagination.js";
import { collectionPath, recordPath } from "./paths.js";
import { getHandle, TITLE_FIELDS, ValueRenderer } from "./render-values.js";
import { chooseColumns } from "./table-columns.js";

export function collectionPage(
  services: Services,
  collection: string,
  query: URLSearchParams,
): Page {
  const { context, scanner } = services;
  const { catalog, store, accounts } = context;
  const def = catalog.getRecordDef(collection);
  const repositories = selectRepositories(context, query);
  const invalid = selectInvalidRecords(services, collection, query);
  const { records, cursor } = paginateRecords(services, collection, query, LIMITS.decodedBytes);
  const urlWith = (changes: Record<string, string | undefined>): string => {
    const entries = Object.entries<string | undefined>({
      ...Object.fromEntries(query),
      cursor: undefined,
      ...changes,
    });
    const params = new URLSearchParams(
      entries.filter((entry): entry is [string, string] => entry[1] !== undefined),
    );
    return collectionPath(collection) + (params.size ? `?${params}` : "");
  };
  const selectedHandle = accounts.find(getAccountParam(query) ?? "")?.handle;
  const tabs = [undefined, ...accounts.all.map(({ handle }) => handle)].map(
    (handle) =>
      markup`<a href="${urlWith({ repo: handle, account: undefined })}"${handle === selectedHandle && markup` aria-current="true"`}>${handle ?? "All accounts"}</a>`,
  );

  return {
    title: collection,
    nsid: collection,
    main: markup`<div class="heading"><h1>${renderNsid(collection)}</h1>
<a class="button primary" href="${collectionPath(collection)}/new${selectedHandle && `?repo=${selectedHandle}`}">New ${getLastSegment(collection)}</a></div>
<p class="lead">${def ? summarizeDescription(def.description) : "It has no lexicon here, so it is not checked."}</p>
${invalid.length > 0 && markup`<p class="notice bad">${!scanner.isComplete && "So far, "}${pluralizeWithCommas(invalid.length, "record")} no longer ${invalid.length === 1 ? "passes" : "pass"} the lexicon. ${query.has("failing") ? markup`<a href="${urlWith({ failing: undefined })}">Show all records</a>` : markup`<a href="${urlWith({ failing: "" })}">Show only those</a>`}</p>`}
<div class="tabs">${tabs}<span class="faint">${pluralizeWithCommas(store.countRecords(collection, repositories), "record")}</span></div>
${records.length ? renderTable(context, collection, records) : markup`<p class="empty">No records here yet.</p>`}
<p class="paging">${query.has("cursor") && markup`<a class="button" href="${urlWith({})}">First page</a>`} ${cursor && markup`<a class="button" rel="next" href="${urlWith({ cursor })}">Next page</a>`}</p>`,
  };
}

function renderTable(
  context: Services["context"],
  collection: string,
  records: StoredRecord[],
): Content {
  const { catalog, store } = context;
  const values = records.map(({ cid }) => store.readRecord(cid));
  const columns = chooseColumns(collection, catalog.getRecordDef(collection), values);
  const renderer = new ValueRenderer(context);
  const rows = records.map((record, index) => {
    const value = values[index] ?? {};
    const renderCell = (key: string): Content => {
      const field = getOwn(value, key);
      const content = renderer.renderBrief(field);
      const isTitle =
        key === columns[0] &&
        TITLE_FIELDS.some((names) => names.test(key)) &&
        typeof field === "string" &&
        /^(?!at:).+/.test(field);
      return isTitle
        ? markup`<a href="${recordPath(getRecordUri(record))}">${content}</a>`
        : content;
    };
    const issues = catalog.validateRecord(collection, record.rkey, value) ?? [];
    return markup`<tr><th scope="row"><a class="key" href="${recordPath(getRecordUri(record))}"><code>${record.rkey}</code></a><small>${getHandle(context, record.did)}</small></th>
${columns.map((key) => markup`<td data-name="${key}">${renderCell(key)}</td>`)}</tr>
${issues.length > 0 && markup`<tr class="fault"><td colspan="${columns.length + 1}">No longer passes. ${formatIssues(issues, "record")}</td></tr>`}`;
  });
  return markup`<table class="listing records"><thead><tr><th>Record</th>${columns.map((key) => markup`<th>${key}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
}
