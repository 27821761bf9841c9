import { setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { byId, createElement } from "./dom.js";
import type { Edit, EditorDiagnostic } from "./protocol.js";
import { applyEdits } from "./source-editor.js";

export function showStatus(text: string): void {
  byId("status").textContent = text;
  byId("status").classList.remove("busy");
}

/** Underlines the problems and lists them. They must be those of the editor's present text. */
export function showDiagnostics(view: EditorView, problems: EditorDiagnostic[]): void {
  const { doc } = view.state;
  const fix = (edits: Edit[]): void => {
    // Typing moves the offsets, and new fixes are on their way.
    if (view.state.doc === doc) applyEdits(view, edits);
    view.focus();
  };
  const diagnostics = problems.map((problem) => ({
    ...problem,
    source: problem.code,
    actions: problem.fixes.map(({ title, edits }) => ({ name: title, apply: () => fix(edits) })),
  }));
  view.dispatch(setDiagnostics(view.state, diagnostics));
  byId("problems").replaceChildren(...problems.map((problem) => createListItem(view, doc, problem, fix)));

  const errors = problems.filter(({ severity }) => severity === "error").length;
  const counts = Object.entries({ error: errors, warning: problems.length - errors })
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => `${count} ${noun}${count > 1 ? "s" : ""}`);
  showStatus(counts.join(", ") || "No problems");
}

function createListItem(
  view: EditorView,
  doc: Text,
  problem: EditorDiagnostic,
  fix: (edits: Edit[]) => void,
): HTMLElement {
  const { from, to, severity, message, fixes } = problem;
  const place = createElement("strong", "", `Line ${doc.lineAt(from).number}, ${severity}: `);
  const jump = createElement("button", "problem", place, message);
  jump.addEventListener("click", () => {
    if (view.state.doc === doc)
      view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    view.focus();
  });
  const buttons = fixes.map(({ title, edits }) => {
    const button = createElement("button", "fix", title);
    button.addEventListener("click", () => fix(edits));
    return button;
  });
  return createElement("li", severity, jump, ...buttons);
}
