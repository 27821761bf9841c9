import { pluralize } from "../../common/text.js";
import { summarizeDescription } from "../../generators/prose/parse-description.js";
import { PASSWORD } from "../accounts.js";
import type { LogEvent } from "../activity-log.js";
import type { Services } from "../xrpc/define-method.js";
import { markup, type Content, type Markup } from "./html.js";
import { getProjectTitle, renderNsid, shortenNsid, type Page } from "./layout.js";
import { collectionPath, recordPath } from "./paths.js";

const MAX_LOG_EVENTS = 15;

export function homePage({ context, scanner }: Services): Page {
  const { catalog, store, accounts, activity, server } = context;
  const projectTitle = getProjectTitle(context);
  const invalidCounts = new Map<string, number>();
  for (const { collection } of scanner.getInvalidRecords())
    invalidCounts.set(collection, (invalidCounts.get(collection) ?? 0) + 1);
  const ownTypes = catalog.recordTypes.map(({ nsid }) => nsid);
  const otherTypes = [
    ...new Set(store.repositories.flatMap(({ collections }) => [...collections.keys()])),
  ]
    .filter((nsid) => !ownTypes.includes(nsid))
    .sort();

  const renderTypeRow = (nsid: string): Markup => {
    const invalidCount = invalidCounts.get(nsid);
    const def = catalog.getRecordDef(nsid);
    return markup`<tr>
<td><a href="${collectionPath(nsid)}" title="${nsid}"><strong>${renderNsid(shortenNsid(projectTitle, nsid))}</strong></a>
${invalidCount && markup`<a class="tag deprecated" href="${collectionPath(nsid)}?failing">${invalidCount.toLocaleString("en")}${!scanner.isComplete && "+"} no longer ${invalidCount === 1 ? "passes" : "pass"}</a>`}
<small>${def ? summarizeDescription(def.description) : "It has no lexicon here, so it is not checked."}</small></td>
<td class="number">${store.countRecords(nsid).toLocaleString("en")}</td>
<td class="action"><a href="${collectionPath(nsid)}/new">New</a></td></tr>`;
  };
  const accountRows = accounts.all.map(
    ({ handle, did }) =>
      markup`<tr><td><strong>${handle}</strong><small><code>${did}</code></small></td><td class="number">${store.getRepository(did).size.toLocaleString("en")}</td></tr>`,
  );
  return {
    title: projectTitle,
    main: markup`<div class="heading"><h1>${renderNsid(projectTitle)}</h1>
${ownTypes.length > 0 && markup`<form method="post" action="/samples"><button id="samples" class="primary">Add samples</button></form>`}</div>
<p class="lead">${pluralize(catalog.lexicons.chosen.length, "lexicon")}, running at <code>${context.url}</code>.${!scanner.isComplete && " Checking the stored records…"}</p>
<div class="panels"><div>
<h2>Records</h2>
${ownTypes.length + otherTypes.length ? markup`<table class="listing"><thead><tr><th>Type</th><th class="number">Records</th><td></td></tr></thead><tbody>${[...ownTypes, ...otherTypes].map(renderTypeRow)}</tbody></table>` : markup`<p>None of your lexicons is a record yet. Write one, and it appears here.</p>`}
${!server && catalog.methods.length > 0 && markup`<p class="faint">To call your ${pluralize(catalog.methods.length, "method")} from here, start with <code>--server &lt;url&gt;</code>.</p>`}
<h2>Accounts</h2>
<table class="listing"><thead><tr><th>The password is <code>${PASSWORD}</code></th><th class="number">Records</th></tr></thead><tbody>${accountRows}</tbody></table>
</div><div>
<h2>Activity</h2>
${activity.recent.length ? markup`<ol class="activity">${activity.recent.slice(0, MAX_LOG_EVENTS).map(renderLogEvent)}</ol>` : markup`<p class="faint">Writes and refusals appear here as they happen.</p>`}
</div></div>`,
  };
}

function renderLogEvent({ kind, text, time, uri }: LogEvent): Content {
  const label = { write: "write", error: "refused", warning: "warning", info: "note" }[kind];
  return markup`<li><time>${new Date(time).toTimeString().slice(0, 8)}</time> <span class="tag ${label}">${label}</span> <span>${uri ? markup`<a href="${recordPath(uri)}">${text}</a>` : text}</span></li>`;
}
