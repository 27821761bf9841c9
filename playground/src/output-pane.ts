import { json } from "@codemirror/lang-json";
import { EditorState } from "@codemirror/state";
import { EditorView, lineNumbers } from "@codemirror/view";
import { strToU8, zipSync } from "fflate";
import type { LexiconDocument } from "../../src/lexicon/types.js";
import { byId, copyToClipboard, download, getErrorMessage, onClick, showMessage } from "./dom.js";
import { appearance } from "./highlighting.js";
import { setUpTabs } from "./tabs.js";
import type { LexiconFile } from "./worker-protocol.js";

interface View {
  show(documents: LexiconDocument[], nsid: string | undefined): void;
}

/** The views, by tab id. Each is downloaded when it is first opened. */
const VIEWS: Record<string, (selectLexicon: (nsid: string) => void) => Promise<View>> = {
  "data-tab": async () => new (await import("./data-validation-view.js")).DataView(),
  "reference-tab": async (selectLexicon) =>
    new (await import("./reference-docs-view.js")).ReferenceView(selectLexicon),
};

/** The right-hand pane: the Lexicon files, one at a time. */
export class OutputPane {
  private files: LexiconFile[] = [];
  private openView: Promise<View> | undefined;
  private readonly picker = byId<HTMLSelectElement>("files");
  private readonly view = new EditorView({
    parent: byId("output"),
    extensions: [
      [json(), appearance, lineNumbers(), EditorState.readOnly.of(true)],
      EditorView.contentAttributes.of({ "aria-label": "Lexicon JSON" }),
    ],
  });

  constructor() {
    this.picker.addEventListener("change", () => this.showSelectedFile());
    onClick("copy-output", () =>
      copyToClipboard(this.view.state.doc.toString(), "Copied the JSON."),
    );
    onClick("download-output", () => this.download());
    onClick("download-openapi", () => this.downloadOpenApi());
    const views = new Map<string, Promise<View> | undefined>();
    setUpTabs((id) => {
      this.openView = views.get(id) ?? VIEWS[id]?.((nsid) => this.selectLexicon(nsid));
      views.set(id, this.openView);
      this.showSelectedFile();
    });
  }

  /** If `files` is undefined, as after an error, the last good files stay on screen, dimmed. */
  show(files: LexiconFile[] | undefined): void {
    if (files) this.setFiles(files);
    const note = this.getNote(files);
    Object.assign(byId("output-note"), { textContent: note, hidden: !note });
    for (const id of ["output", "reference"]) byId(id).classList.toggle("stale", !files);
    for (const id of ["copy-output", "download-output", "download-openapi"])
      byId<HTMLButtonElement>(id).disabled = !files?.length;
  }

  private getNote(files: LexiconFile[] | undefined): string {
    if (files) return files.length ? "" : "No namespace has a def yet, so there is no lexicon.";
    return this.files.length
      ? "Out of date until the errors are fixed."
      : "Fix the errors to see the JSON.";
  }

  /** Makes the next `show` select the first file. Call it when the whole source is replaced. */
  clearSelection(): void {
    this.picker.selectedIndex = -1;
  }

  private setFiles(files: LexiconFile[]): void {
    const selectedIndex = files.findIndex(({ path }) => path === this.picker.value);
    this.files = files;
    this.picker.replaceChildren(...files.map(({ path }) => new Option(path)));
    this.picker.selectedIndex = Math.max(0, selectedIndex);
    this.picker.hidden = files.length === 0;
    byId("download-output").textContent =
      files.length > 1 ? `Download ${files.length}` : "Download";
    this.showSelectedFile();
  }

  private selectLexicon(nsid: string): void {
    this.picker.selectedIndex = this.documents.findIndex(({ id }) => id === nsid);
    this.showSelectedFile();
  }

  private showSelectedFile(): void {
    const insert = this.files[this.picker.selectedIndex]?.text ?? "";
    const { doc } = this.view.state;
    if (insert !== doc.toString())
      this.view.dispatch({ changes: { from: 0, to: doc.length, insert } });
    this.openView
      ?.then((view) => {
        const { documents } = this;
        view.show(documents, documents[this.picker.selectedIndex]?.id);
      })
      .catch((error: unknown) => showMessage(getErrorMessage(error)));
  }

  private get documents(): LexiconDocument[] {
    return this.files.map(({ text }) => JSON.parse(text) as LexiconDocument);
  }

  private async downloadOpenApi(): Promise<void> {
    const { createOpenApiFiles } = await import("./reference-docs-view.js");
    for (const [name, text] of createOpenApiFiles(this.documents)) download(name, text);
  }

  private download(): void {
    const [only, second] = this.files;
    if (only && !second) return download(only.path.split("/").at(-1) ?? "", only.text);
    const entries = this.files.map(
      ({ path, text }) => [`lexicons/${path}`, strToU8(text)] as const,
    );
    download("lexicons.zip", zipSync(Object.fromEntries(entries)).slice());
  }
}
