import { serialize } from "../../common/json.js";
import { count } from "../../common/text.js";
import { passagesHtml } from "../../generators/docs/html.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import { describeFaults } from "../catalog.js";
import { uriOf, type StoredRecord } from "../repositories/repository.js";
import type { Services } from "../xrpc/method.js";
import { pathOfRecord } from "./addresses.js";
import { crumbOf, type Page } from "./frame.js";
import { markup, Markup } from "./html.js";
import { handleOf, linkTo, recordTitleOf, ValueWriter } from "./values.js";

const MAX_BACKLINKS = 50;

export function recordPage({ context, scanner }: Services, record: StoredRecord): Page {
  const { collection, rkey, cid, did } = record;
  const uri = uriOf(record);
  const title = recordTitleOf(context, record);
  const value = context.store.valueOf(cid);
  const issues = context.catalog.faultsIn(collection, rkey, value) ?? [];
  const fields = Object.fromEntries(Object.entries(value).filter(([key]) => key !== "$type"));
  const sources = scanner.linkingTo(uri);
  const backlinks = sources
    .slice(0, MAX_BACKLINKS)
    .map(
      (source) =>
        markup`<li>${linkTo(context, source)} <span class="faint">${lastSegmentOf(source.collection)} by ${handleOf(context, source.did)}</span></li>`,
    );
  const listing = {
    kind: "listing",
    language: "json",
    text: serialize({ uri, cid, value }),
  } as const;
  return {
    title,
    nsid: collection,
    main: markup`${crumbOf(collection)}
<div class="heading"><h1>${title}</h1>
<div class="actions"><a class="button primary" href="${pathOfRecord(uri)}/edit">Edit</a> <button id="delete" type="button" class="danger" data-cid="${cid}">Delete</button></div></div>
<p class="lead">By ${handleOf(context, did)}, with the key <code>${rkey}</code></p>
${issues.length > 0 && markup`<div class="notice bad"><p><strong>This record no longer passes its lexicon.</strong></p><ul>${issues.map((issue) => markup`<li>${describeFaults([issue], "record")}</li>`)}</ul></div>`}
<div class="sides"><div class="text">
${new ValueWriter(context).fields(fields, context.catalog.recordDef(collection)?.record.properties ?? {}, collection)}
<h2>Linked from</h2>
${backlinks.length > 0 ? markup`<ul class="items">${backlinks}</ul>` : scanner.isComplete && markup`<p class="faint">No record links to this one.</p>`}
${sources.length > MAX_BACKLINKS && markup`<p class="faint">And ${count(sources.length - MAX_BACKLINKS, "older record")}.</p>`}
${!scanner.isComplete && markup`<p class="faint">Looking through the stored records…</p>`}
</div><div class="examples">${new Markup(passagesHtml([{ kind: "aside", title: "JSON", isBeside: true, listing }]))}</div></div>`,
  };
}
