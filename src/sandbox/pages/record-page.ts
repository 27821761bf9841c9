import { serialize } from "../../common/json.js";
import { pluralize } from "../../common/text.js";
import { renderBlocksAsHtml } from "../../generators/docs/render-blocks.js";
import { getLastSegment } from "../../lexicon/refs.js";
import { formatIssues } from "../lexicon-catalog.js";
import { getRecordUri, type StoredRecord } from "../repositories/repository.js";
import type { Services } from "../xrpc/define-method.js";
import { markup, Markup } from "./html.js";
import { renderBreadcrumb, type Page } from "./layout.js";
import { recordPath } from "./paths.js";
import { getHandle, getRecordTitle, renderRecordLink, ValueRenderer } from "./render-values.js";

const MAX_BACKLINKS = 50;

export function recordPage({ context, scanner }: Services, record: StoredRecord): Page {
  const { collection, rkey, cid, did } = record;
  const uri = getRecordUri(record);
  const title = getRecordTitle(context, record);
  const value = context.store.readRecord(cid);
  const issues = context.catalog.validateRecord(collection, rkey, value) ?? [];
  const fields = Object.fromEntries(Object.entries(value).filter(([key]) => key !== "$type"));
  const sources = scanner.getBacklinks(uri);
  const backlinks = sources
    .slice(0, MAX_BACKLINKS)
    .map(
      (source) =>
        markup`<li>${renderRecordLink(context, source)} <span class="faint">${getLastSegment(source.collection)} by ${getHandle(context, source.did)}</span></li>`,
    );
  const listing = {
    kind: "listing",
    language: "json",
    text: serialize({ uri, cid, value }),
  } as const;
  return {
    title,
    nsid: collection,
    main: markup`${renderBreadcrumb(collection)}
<div class="heading"><h1>${title}</h1>
<div class="actions"><a class="button primary" href="${recordPath(uri)}/edit">Edit</a> <button id="delete" type="button" class="danger" data-cid="${cid}">Delete</button></div></div>
<p class="lead">By ${getHandle(context, did)}, with the key <code>${rkey}</code></p>
${issues.length > 0 && markup`<div class="notice bad"><p><strong>This record no longer passes its lexicon.</strong></p><ul>${issues.map((issue) => markup`<li>${formatIssues([issue], "record")}</li>`)}</ul></div>`}
<div class="sides"><div class="text">
${new ValueRenderer(context).renderFields(fields, context.catalog.getRecordDef(collection)?.record.properties ?? {}, collection)}
<h2>Linked from</h2>
${backlinks.length > 0 ? markup`<ul class="items">${backlinks}</ul>` : scanner.isComplete && markup`<p class="faint">No record links to this one.</p>`}
${sources.length > MAX_BACKLINKS && markup`<p class="faint">And ${pluralize(sources.length - MAX_BACKLINKS, "older record")}.</p>`}
${!scanner.isComplete && markup`<p class="faint">Looking through the stored records…</p>`}
</div><div class="examples">${new Markup(renderBlocksAsHtml([{ kind: "aside", title: "JSON", isBeside: true, listing }]))}</div></div>`,
  };
}
