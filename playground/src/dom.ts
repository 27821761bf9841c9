export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element as T;
}

/** Strings become text nodes, never markup. All user text reaches the page through this function. */
export function createElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  created.className = className;
  created.append(...children);
  return created;
}

let messageTimer: ReturnType<typeof setTimeout> | undefined;

export function showMessage(text: string): void {
  byId("message").textContent = text;
  clearTimeout(messageTimer);
  messageTimer = setTimeout(() => (byId("message").textContent = ""), 2000 + text.length * 80);
}

export function getErrorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function onClick(id: string, action: () => unknown): void {
  byId(id).addEventListener("click", () => {
    (async () => action())().catch((error: unknown) => showMessage(getErrorMessage(error)));
  });
}

export async function copyToClipboard(
  text: string,
  successMessage: string,
  fallbackAdvice = "Select the text and copy it.",
): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    showMessage(successMessage);
  } catch {
    showMessage(`The browser does not allow copying here. ${fallbackAdvice}`);
  }
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}
