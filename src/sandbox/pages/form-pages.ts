import { summarizeDescription } from "../../generators/prose/parse-description.js";
import { getLastSegment } from "../../lexicon/refs.js";
import type { SandboxContext } from "../context.js";
import { getRecordUri, type StoredRecord } from "../repositories/repository.js";
import type { FormSetup } from "./form-types.js";
import { markup, type Content, type Markup } from "./html.js";
import { renderBreadcrumb, renderNsid, type Page } from "./layout.js";
import { collectionPath, recordPath } from "./paths.js";
import type { RecordAddress } from "./record-api.js";
import { getHandle, getRecordTitle } from "./render-values.js";

/** The browser script builds the fields, so that they follow changes to the lexicons. */
function renderForm(
  context: SandboxContext,
  setup: Omit<FormSetup, "accounts">,
  submitLabel: string,
  cancel?: Content,
): Markup {
  const accounts = context.accounts.all.map(({ handle, did }) => ({ handle, did }));
  // Non-ASCII and control characters are escaped, so that HTML parsing cannot alter them.
  const text = JSON.stringify({ ...setup, accounts }).replace(
    /[^ -~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return markup`<form id="form" class="editor" novalidate data-setup="${text}">
<noscript><p class="notice">Forms need JavaScript.</p></noscript>
<div id="fields"></div>
<div class="bar"><div id="verdict" role="alert"></div>
<button class="primary">${submitLabel}</button> <button type="button" id="sample">Fill in a sample</button> ${cancel}</div>
<div id="outcome" aria-live="polite"></div>
</form>`;
}

function renderRecordForm(
  context: SandboxContext,
  setup: Omit<FormSetup, "accounts" | "kind">,
  cancelPath = collectionPath(setup.nsid),
): Markup {
  const cancel = markup`<a href="${cancelPath}">Cancel</a>`;
  return renderForm(context, { kind: "record", ...setup }, "Save", cancel);
}

const getHandleOrDefault = ({ accounts }: SandboxContext, identifier = ""): string =>
  (accounts.find(identifier) ?? accounts.all[0])?.handle ?? "";

export function newRecordPage(context: SandboxContext, nsid: string, account?: string): Page {
  const title = `New ${getLastSegment(nsid)}`;
  return {
    title,
    nsid,
    main: markup`${renderBreadcrumb(nsid)}<h1>${title}</h1><p class="lead">${summarizeDescription(context.catalog.getRecordDef(nsid)?.description)}</p>`,
    form: renderRecordForm(context, { nsid, account: getHandleOrDefault(context, account) }),
  };
}

export function editRecordPage(context: SandboxContext, record: StoredRecord): Page {
  const { collection: nsid, cid, did } = record;
  const stored = { uri: getRecordUri(record), cid, value: context.store.readRecord(cid) };
  const title = `Edit ${getRecordTitle(context, record)}`;
  const account = getHandle(context, did);
  return {
    title,
    nsid,
    main: markup`${renderBreadcrumb(nsid)}<h1>${title}</h1><p class="lead">By ${account}, with the key <code>${record.rkey}</code></p>`,
    form: renderRecordForm(context, { nsid, account, stored }, recordPath(stored.uri)),
  };
}

/** The edit page of a record that no longer exists. It still has a form, so that the user's draft is not lost. */
export function deletedRecordPage(context: SandboxContext, address: RecordAddress): Page {
  const { collection: nsid, did, rkey } = address;
  const account = getHandle(context, did);
  const stored = { uri: getRecordUri(address), cid: "", value: { $type: nsid } };
  return {
    title: "Not found",
    status: 404,
    nsid,
    main: markup`${renderBreadcrumb(nsid)}<h1>Not found</h1><p class="notice bad">${account} has no record with the key <code>${rkey}</code>. It may have been deleted. Saving makes one.</p>`,
    form: renderRecordForm(context, { nsid, account, stored }),
  };
}

export function methodPage(context: SandboxContext, nsid: string): Page {
  const def = context.catalog.index.resolve(nsid)?.def;
  return {
    title: nsid,
    nsid,
    main: markup`<h1>${renderNsid(nsid)} <span class="tag ${def?.type}">${def?.type}</span></h1><p class="lead">${summarizeDescription(def?.description)}</p>
${!context.server && markup`<p class="notice">To call it, start the sandbox with <code>--server &lt;url&gt;</code>, the address of your server.</p>`}`,
    form:
      context.server &&
      renderForm(context, { kind: "method", nsid, account: getHandleOrDefault(context) }, "Call"),
  };
}
