import {
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { EditorView, hoverTooltip, keymap, lineNumbers, type Tooltip } from "@codemirror/view";
import type { CompilerClient } from "./compiler-client.js";
import { byId, createElement } from "./dom.js";
import { appearance, typespecLanguage } from "./highlighting.js";
import type { Edit } from "./worker-protocol.js";

interface Handlers {
  onChange(): void;
  onFormat(): void;
}

/** Tab is left to the browser, so that the keyboard is never trapped in the editor. */
export function createSourceEditor(
  doc: string,
  compiler: CompilerClient,
  handlers: Handlers,
): EditorView {
  const format = (): boolean => {
    handlers.onFormat();
    return true;
  };
  return new EditorView({
    doc,
    parent: byId("source"),
    extensions: [
      [typespecLanguage, appearance, lineNumbers(), history(), bracketMatching(), closeBrackets()],
      keymap.of([
        { key: "Shift-Alt-f", run: format },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      autocompletion({ override: [(context) => complete(compiler, context)], icons: false }),
      hoverTooltip((view, offset) => hover(compiler, view, offset)),
      EditorView.contentAttributes.of({ "aria-label": "TypeSpec source" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && handlers.onChange()),
    ],
  });
}

/** Applies the edits as one undo step. */
export function applyEdits(view: EditorView, changes: Edit[]): void {
  view.dispatch({ changes, annotations: isolateHistory.of("full") });
}

export function replaceSource(view: EditorView, insert: string): void {
  applyEdits(view, [{ from: 0, to: view.state.doc.length, insert }]);
  view.dispatch({ selection: { anchor: 0 }, scrollIntoView: true });
}

async function complete(
  compiler: CompilerClient,
  context: CompletionContext,
): Promise<CompletionResult | null> {
  if (!context.explicit && !context.matchBefore(/[\w@.]/)) return null;
  const suggestions = await compiler
    .call("complete", context.state.doc.toString(), context.pos)
    .catch(() => []);
  return {
    from: context.matchBefore(/\w*/)?.from ?? context.pos,
    validFor: /^\w*$/,
    options: suggestions.map(({ label, insert, documentation }) => ({
      label,
      apply: insert,
      info: documentation ? () => renderDocs(documentation) : undefined,
    })),
  };
}

async function hover(
  compiler: CompilerClient,
  view: EditorView,
  offset: number,
): Promise<Tooltip | null> {
  const docs = await compiler
    .call("hover", view.state.doc.toString(), offset)
    .catch(() => undefined);
  if (!docs) return null;
  const word = view.state.wordAt(offset);
  return { pos: word?.from ?? offset, end: word?.to, create: () => ({ dom: renderDocs(docs) }) };
}

/** Renders code blocks as `<pre>` and the rest as plain text, never as markup. */
function renderDocs(markdown: string): HTMLElement {
  const parts = markdown.split(/^```\w*$/m).map((text, index) => {
    return index % 2
      ? createElement("pre", "", text.trim())
      : createElement("p", "", text.replace(/_(@\w+)_/g, "$1").trim());
  });
  return createElement("div", "docs", ...parts);
}
