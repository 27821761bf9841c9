import { byId } from "./dom.js";

/** Rebuilds the fields, and then restores the focus, the caret and the open `<details>`. */
export function preserveFocus(focusedId: string | undefined, rebuild: () => void): void {
  const { activeElement } = document;
  const caret =
    activeElement instanceof HTMLInputElement || activeElement instanceof HTMLTextAreaElement
      ? activeElement.selectionStart
      : null;
  const openIds = [...document.querySelectorAll("#fields details[open]")].map(({ id }) => id);
  rebuild();
  for (const id of openIds) byId(id)?.setAttribute("open", "");
  const target = focusedId ? byId(focusedId) : null;
  const control = target?.matches(".field")
    ? target.querySelector<HTMLElement>(":is(input, select, textarea, button):not(.tools *)")
    : target;
  control?.closest("details")?.setAttribute("open", "");
  control?.focus();
  if (
    caret !== null &&
    control?.id === activeElement?.id &&
    (control as HTMLInputElement).selectionStart !== null
  )
    (control as HTMLInputElement).setSelectionRange(caret, caret);
}
