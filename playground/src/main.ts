import { CompilerClient } from "./compiler-client.js";
import { showDiagnostics, showStatus } from "./diagnostics-panel.js";
import { byId, copyToClipboard, download, getErrorMessage, onClick, showMessage } from "./dom.js";
import { loadDraft, saveDraft } from "./draft-storage.js";
import { EXAMPLES, FIRST_EXAMPLE } from "./examples.js";
import { OutputPane } from "./output-pane.js";
import { fromFragment, toFragment } from "./share-link.js";
import { applyEdits, createSourceEditor, replaceSource } from "./source-editor.js";

const compiler = new CompilerClient();
const output = new OutputPane();
const editor = createSourceEditor(loadDraft() ?? FIRST_EXAMPLE, compiler, {
  onChange,
  onFormat: () => byId("format").click(),
});
const source = (): string => editor.state.doc.toString();

let isOpeningLink = false;
let isCompiling = false;

function onChange(): void {
  // Someone else's link replaces the saved draft only once it is edited.
  if (!isOpeningLink) {
    saveDraft(source());
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  }
  void compile();
}

/** Compiles the newest text. Edits made during a run cause one more run, not one each. */
async function compile(): Promise<void> {
  if (isCompiling) return;
  isCompiling = true;
  const { doc } = editor.state;
  const result = await compiler.call("compile", doc.toString()).catch(getErrorMessage);
  isCompiling = false;
  if (editor.state.doc !== doc) return compile();

  const hasFailed = typeof result === "string";
  showDiagnostics(editor, hasFailed ? [] : result.diagnostics);
  output.show(hasFailed ? undefined : result.files);
  if (hasFailed) showStatus(result);
}

function load(text: string): void {
  output.clearSelection();
  replaceSource(editor, text);
}

function openLink(): void {
  if (!location.hash) return;
  const linkedSource = fromFragment(location.hash);
  if (linkedSource === undefined)
    return showMessage("That link is broken or cut short, so your text is unchanged.");
  isOpeningLink = true;
  load(linkedSource);
  isOpeningLink = false;
}

const examples = byId<HTMLSelectElement>("examples");
examples.append(...[...EXAMPLES.keys()].map((name) => new Option(name)));
examples.addEventListener("change", () => {
  const isUserText = ![...EXAMPLES.values()].includes(source());
  load(EXAMPLES.get(examples.value) ?? FIRST_EXAMPLE);
  if (isUserText) showMessage("Undo in the editor brings your text back.");
});
// The selection is kept while the list has focus, so that the arrow keys can move to the next example.
examples.addEventListener("blur", () => (examples.value = ""));

onClick("format", async () => {
  const before = source();
  const edits = await compiler.call("format", before);
  if (edits.length === 0) showMessage("Fix the syntax errors first.");
  else if (source() === before) applyEdits(editor, edits);
});
onClick("copy-source", () => copyToClipboard(source(), "Copied the TypeSpec."));
onClick("download-source", () => download("main.tsp", source()));
onClick("share", () => {
  history.replaceState(null, "", toFragment(source()));
  return copyToClipboard(
    location.href,
    "Copied a link that carries this source.",
    "The link is in the address bar.",
  );
});

const dialog = byId<HTMLDialogElement>("import");
onClick("open-import", () => dialog.showModal());
onClick("cancel-import", () => dialog.close());
onClick("convert", async () => {
  const json = byId<HTMLTextAreaElement>("json").value;
  const toErrorResult = (error: unknown): { source?: undefined; error: string } => ({
    error: getErrorMessage(error),
  });
  const result = await compiler.call("importJson", json).catch(toErrorResult);
  byId("import-error").textContent = result.error ?? "";
  if (result.source === undefined) return;
  dialog.close();
  load(result.source);
});

addEventListener("hashchange", openLink);
openLink();
void compile();
