import { own } from "../../common/json.js";
import { amount } from "../../common/text.js";
import { summaryOf } from "../../generators/prose/description.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import { describeFaults } from "../catalog.js";
import { LIMITS } from "../limits.js";
import { uriOf, type StoredRecord } from "../repositories/repository.js";
import type { Services } from "../xrpc/method.js";
import { pathOfRecord, pathOfType } from "./addresses.js";
import { columnsFor } from "./columns.js";
import { nsidMarkup, type Page } from "./frame.js";
import { markup, type Content } from "./html.js";
import { accountIn, failingIn, pageOf, repositoriesIn } from "./listing.js";
import { handleOf, NAMING_FIELDS, ValueWriter } from "./values.js";

export function tablePage(services: Services, collection: string, query: URLSearchParams): Page {
  const { context, scanner } = services;
  const { catalog, store, accounts } = context;
  const def = catalog.recordDef(collection);
  const repositories = repositoriesIn(context, query);
  const invalid = failingIn(services, collection, query);
  const { records, cursor } = pageOf(services, collection, query, LIMITS.decodedBytes);
  const urlWith = (changes: Record<string, string | undefined>): string => {
    const entries = Object.entries<string | undefined>({
      ...Object.fromEntries(query),
      cursor: undefined,
      ...changes,
    });
    const params = new URLSearchParams(
      entries.filter((entry): entry is [string, string] => entry[1] !== undefined),
    );
    return pathOfType(collection) + (params.size ? `?${params}` : "");
  };
  const selectedHandle = accounts.find(accountIn(query) ?? "")?.handle;
  const tabs = [undefined, ...accounts.all.map(({ handle }) => handle)].map(
    (handle) =>
      markup`<a href="${urlWith({ repo: handle, account: undefined })}"${handle === selectedHandle && markup` aria-current="true"`}>${handle ?? "All accounts"}</a>`,
  );

  return {
    title: collection,
    nsid: collection,
    main: markup`<div class="heading"><h1>${nsidMarkup(collection)}</h1>
<a class="button primary" href="${pathOfType(collection)}/new${selectedHandle && `?repo=${selectedHandle}`}">New ${lastSegmentOf(collection)}</a></div>
<p class="lead">${def ? summaryOf(def.description) : "It has no lexicon here, so it is not checked."}</p>
${invalid.length > 0 && markup`<p class="notice bad">${!scanner.isComplete && "So far, "}${amount(invalid.length, "record")} no longer ${invalid.length === 1 ? "passes" : "pass"} the lexicon. ${query.has("failing") ? markup`<a href="${urlWith({ failing: undefined })}">Show all records</a>` : markup`<a href="${urlWith({ failing: "" })}">Show only those</a>`}</p>`}
<div class="tabs">${tabs}<span class="faint">${amount(store.countOf(collection, repositories), "record")}</span></div>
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
  const values = records.map(({ cid }) => store.valueOf(cid));
  const columns = columnsFor(collection, catalog.recordDef(collection), values);
  const renderer = new ValueWriter(context);
  const rows = records.map((record, index) => {
    const value = values[index] ?? {};
    const renderCell = (key: string): Content => {
      const field = own(value, key);
      const content = renderer.brief(field);
      const isTitle =
        key === columns[0] &&
        NAMING_FIELDS.some((names) => names.test(key)) &&
        typeof field === "string" &&
        /^(?!at:).+/.test(field);
      return isTitle ? markup`<a href="${pathOfRecord(uriOf(record))}">${content}</a>` : content;
    };
    const issues = catalog.faultsIn(collection, record.rkey, value) ?? [];
    return markup`<tr><th scope="row"><a class="key" href="${pathOfRecord(uriOf(record))}"><code>${record.rkey}</code></a><small>${handleOf(context, record.did)}</small></th>
${columns.map((key) => markup`<td data-name="${key}">${renderCell(key)}</td>`)}</tr>
${issues.length > 0 && markup`<tr class="fault"><td colspan="${columns.length + 1}">No longer passes. ${describeFaults(issues, "record")}</td></tr>`}`;
  });
  return markup`<table class="listing records"><thead><tr><th>Record</th>${columns.map((key) => markup`<th>${key}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
}
