import { count } from "../../common/text.js";
import { summaryOf } from "../../generators/prose/description.js";
import { PASSWORD } from "../accounts.js";
import type { Happening } from "../activity.js";
import type { Services } from "../xrpc/method.js";
import { pathOfRecord, pathOfType } from "./addresses.js";
import { nsidMarkup, projectTitleOf, shortNameOf, type Page } from "./frame.js";
import { markup, type Content, type Markup } from "./html.js";

const MAX_LOG_EVENTS = 15;

export function homePage({ context, scanner }: Services): Page {
  const { catalog, store, accounts, activity, server } = context;
  const projectTitle = projectTitleOf(context);
  const invalidCounts = new Map<string, number>();
  for (const { collection } of scanner.failing())
    invalidCounts.set(collection, (invalidCounts.get(collection) ?? 0) + 1);
  const ownTypes = catalog.recordTypes.map(({ nsid }) => nsid);
  const otherTypes = [...new Set(store.all.flatMap(({ collections }) => [...collections.keys()]))]
    .filter((nsid) => !ownTypes.includes(nsid))
    .sort();

  const renderTypeRow = (nsid: string): Markup => {
    const invalidCount = invalidCounts.get(nsid);
    const def = catalog.recordDef(nsid);
    return markup`<tr>
<td><a href="${pathOfType(nsid)}" title="${nsid}"><strong>${nsidMarkup(shortNameOf(projectTitle, nsid))}</strong></a>
${invalidCount && markup`<a class="tag deprecated" href="${pathOfType(nsid)}?failing">${invalidCount.toLocaleString("en")}${!scanner.isComplete && "+"} no longer ${invalidCount === 1 ? "passes" : "pass"}</a>`}
<small>${def ? summaryOf(def.description) : "It has no lexicon here, so it is not checked."}</small></td>
<td class="number">${store.countOf(nsid).toLocaleString("en")}</td>
<td class="action"><a href="${pathOfType(nsid)}/new">New</a></td></tr>`;
  };
  const accountRows = accounts.all.map(
    ({ handle, did }) =>
      markup`<tr><td><strong>${handle}</strong><small><code>${did}</code></small></td><td class="number">${store.repositoryOf(did).size.toLocaleString("en")}</td></tr>`,
  );
  return {
    title: projectTitle,
    main: markup`<div class="heading"><h1>${nsidMarkup(projectTitle)}</h1>
${ownTypes.length > 0 && markup`<form method="post" action="/samples"><button id="samples" class="primary">Add samples</button></form>`}</div>
<p class="lead">${count(catalog.lexicons.chosen.length, "lexicon")}, running at <code>${context.url}</code>.${!scanner.isComplete && " Checking the stored records…"}</p>
<div class="panels"><div>
<h2>Records</h2>
${ownTypes.length + otherTypes.length ? markup`<table class="listing"><thead><tr><th>Type</th><th class="number">Records</th><td></td></tr></thead><tbody>${[...ownTypes, ...otherTypes].map(renderTypeRow)}</tbody></table>` : markup`<p>None of your lexicons is a record yet. Write one, and it appears here.</p>`}
${!server && catalog.methods.length > 0 && markup`<p class="faint">To call your ${count(catalog.methods.length, "method")} from here, start with <code>--server &lt;url&gt;</code>.</p>`}
<h2>Accounts</h2>
<table class="listing"><thead><tr><th>The password is <code>${PASSWORD}</code></th><th class="number">Records</th></tr></thead><tbody>${accountRows}</tbody></table>
</div><div>
<h2>Activity</h2>
${activity.recent.length ? markup`<ol class="activity">${activity.recent.slice(0, MAX_LOG_EVENTS).map(renderLogEvent)}</ol>` : markup`<p class="faint">Writes and refusals appear here as they happen.</p>`}
</div></div>`,
  };
}

function renderLogEvent({ kind, text, time, uri }: Happening): Content {
  const label = { write: "write", refusal: "refused", warning: "warning", notice: "note" }[kind];
  return markup`<li><time>${new Date(time).toTimeString().slice(0, 8)}</time> <span class="tag ${label}">${label}</span> <span>${uri ? markup`<a href="${pathOfRecord(uri)}">${text}</a>` : text}</span></li>`;
}
