import { request } from "./api-client.js";
import { FormEditor } from "./form-editor.js";

const RECONNECT_MS = 1000;
const form = document.querySelector<HTMLFormElement>("#form");
const editor = form && new FormEditor(form);
const renderedHtml = new Map<string, string>();
let refreshing = Promise.resolve();

const getLiveParts = (page: Document): [string, HTMLElement][] =>
  [...page.querySelectorAll<HTMLElement>("[data-live]")].map((part) => [
    part.dataset.live ?? "",
    part,
  ]);

/** Fetches the page again and replaces the parts that have changed, keeping the focus. */
async function refresh(): Promise<void> {
  const response = await fetch(location.href, { headers: { accept: "text/html" } });
  const fresh = new Map(
    getLiveParts(new DOMParser().parseFromString(await response.text(), "text/html")),
  );
  for (const [name, part] of getLiveParts(document)) {
    const replacement = fresh.get(name);
    if (!replacement || replacement.innerHTML === renderedHtml.get(name) || (form && !response.ok))
      continue;
    renderedHtml.set(name, replacement.innerHTML);
    const focused = part.contains(document.activeElement) ? document.activeElement : null;
    part.replaceChildren(...replacement.childNodes);
    const isSame = (other: Element): boolean =>
      other.id === focused?.id && other.getAttribute("href") === focused.getAttribute("href");
    [...part.querySelectorAll<HTMLElement>("a, button")]
      .find(isSame)
      ?.focus({ preventScroll: true });
  }
}

function connectLiveReload(): void {
  const socket = new WebSocket(`ws://${location.host}/live`);
  let isQueued = false;
  socket.onmessage = ({ data }) => {
    if (data === "lexicons") void editor?.loadLexicons();
    if (isQueued) return;
    isQueued = true;
    refreshing = refreshing
      .then(() => {
        isQueued = false;
        editor?.refreshLinkChoices();
        return refresh();
      })
      .catch(() => {});
  };
  socket.onclose = () => setTimeout(connectLiveReload, RECONNECT_MS);
}

async function deleteRecord(cid: string): Promise<void> {
  if (!confirm("Delete this record?")) return;
  try {
    await request("DELETE", location.pathname, undefined, { "if-match": cid });
    location.assign(document.querySelector<HTMLAnchorElement>(".crumb a")?.href ?? "/");
  } catch (error) {
    alert((error as Error).message);
  }
}

document.addEventListener("click", ({ target }) => {
  if (target instanceof HTMLElement && target.id === "delete")
    void deleteRecord(target.dataset.cid ?? "");
});
for (const [name, part] of getLiveParts(document)) renderedHtml.set(name, part.innerHTML);
connectLiveReload();
