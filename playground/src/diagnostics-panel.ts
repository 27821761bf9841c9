import { setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { byId, createElement } from "./dom.js";
import { applyEdits } from "./source-editor.js";
import type { Edit, EditorDiagnostic } from "./worker-protocol.js";

export function showStatus(text: string): void {
  byId("status").textContent = text;
  byId("status").classList.remove("busy");
}

/** Underlines and lists the diagnostics, which must belong to the editor's current text. */
export function showDiagnostics(view: EditorView, diagnostics: EditorDiagnostic[]): void {
  const { doc } = view.state;
  const applyFix = (edits: Edit[]): void => {
    // If the user has typed since, the offsets are stale and new fixes will arrive.
    if (view.state.doc === doc) applyEdits(view, edits);
    view.focus();
  };
  const markers = diagnostics.map((diagnostic) => ({
    ...diagnostic,
    source: diagnostic.code,
    actions: diagnostic.fixes.map(({ title, edits }) => ({
      name: title,
      apply: () => applyFix(edits),
    })),
  }));
  view.dispatch(setDiagnostics(view.state, markers));
  byId("problems").replaceChildren(
    ...diagnostics.map((diagnostic) => createListItem(view, doc, diagnostic, applyFix)),
  );

  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const counts = Object.entries({ error: errors, warning: diagnostics.length - errors })
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => `${count} ${noun}${count > 1 ? "s" : ""}`);
  showStatus(counts.join(", ") || "No problems");
}

function createListItem(
  view: EditorView,
  doc: Text,
  diagnostic: EditorDiagnostic,
  applyFix: (edits: Edit[]) => void,
): HTMLElement {
  const { from, to, severity, message, fixes } = diagnostic;
  const label = createElement("strong", "", `Line ${doc.lineAt(from).number}, ${severity}: `);
  const jumpButton = createElement("button", "problem", label, message);
  jumpButton.addEventListener("click", () => {
    if (view.state.doc === doc)
      view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    view.focus();
  });
  const buttons = fixes.map(({ title, edits }) => {
    const button = createElement("button", "fix", title);
    button.addEventListener("click", () => applyFix(edits));
    return button;
  });
  return createElement("li", severity, jumpButton, ...buttons);
}
