import { isObject, type Json, type JsonPath } from "../../../common/json.js";
import { pluralize } from "../../../common/text.js";
import { LexiconIndex } from "../../../lexicon/lexicon-index.js";
import type { LexiconDocument } from "../../../lexicon/types.js";
import type { FormSetup, LinkChoice, MethodResult } from "../form-types.js";
import { collectionPath, recordPath } from "../paths.js";
import { request, RequestError } from "./api-client.js";
import { button, byId, element, elementId, setChildren, type Child } from "./dom.js";
import { showErrors, type FieldError } from "./field-errors.js";
import type { FormContext } from "./form-context.js";
import { FormDraft } from "./form-draft.js";
import { renderSections } from "./form-sections.js";
import { renderOrphanedJson } from "./json-inputs.js";
import { showMethodResult } from "./method-result.js";
import { preserveFocus } from "./preserve-focus.js";

/** Runs the form that edits a record or calls a method. */
export class FormEditor implements FormContext {
  readonly setup: FormSetup;
  readonly draft: FormDraft;
  index = new LexiconIndex([]);
  private lexiconsJson = "";
  private errors: FieldError[] = [];
  /** Lexicon loading, uploads and samples in progress. Submitting waits for them. */
  private pending: Promise<unknown>;
  private isSending = false;
  private readonly choices = new Map<string, Promise<LinkChoice[]>>();

  constructor(form: HTMLFormElement) {
    this.setup = JSON.parse(form.dataset.setup ?? "") as FormSetup;
    const { account, stored } = this.setup;
    this.draft = new FormDraft({
      root: { account, ...(stored && { record: stored.value }) },
      notes: [],
      base: stored?.cid,
    });
    this.pending = this.loadLexicons();
    form.onsubmit = (event) => {
      event.preventDefault();
      void this.submit();
    };
    byId("sample")?.addEventListener("click", () => this.enqueue(() => this.fillSample()));
    form.querySelector(".bar a")?.addEventListener("click", () => this.draft.discard());
    if (this.draft.isRestored)
      this.showStatus(
        "",
        "This is what you had typed before. ",
        button("Discard it", "discard", () => {
          this.draft.discard();
          location.reload();
        }),
      );
  }

  async loadLexicons(): Promise<void> {
    const documents = await request<LexiconDocument[]>("GET", "/lexicons").catch(
      () => this.index.documents,
    );
    const json = JSON.stringify(documents);
    if (json === this.lexiconsJson) return;
    const isReload = this.lexiconsJson !== "";
    this.lexiconsJson = json;
    this.index = new LexiconIndex(documents);
    this.errors = [];
    this.render();
    if (isReload)
      this.showStatus(
        "",
        "The lexicons have changed, and this form with them. What you typed is kept.",
      );
  }

  render(focusedId = document.activeElement?.id): void {
    preserveFocus(focusedId, () => {
      setChildren(byId("fields"), renderSections(this));
      byId("fields")?.append(element("div", {}, renderOrphanedJson(this)));
      showErrors(this.errors);
    });
  }

  getLinkChoices(collections: string[]): Promise<LinkChoice[]> {
    const query = String(new URLSearchParams(collections.map((nsid) => ["to", nsid])));
    const choices =
      this.choices.get(query) ?? request<LinkChoice[]>("GET", `/choices?${query}`).catch(() => []);
    this.choices.set(query, choices);
    return choices;
  }

  /** Call this after a write, which may have created a record to link to. */
  refreshLinkChoices(): void {
    this.choices.clear();
    for (const picker of document.querySelectorAll(".picker"))
      picker.dispatchEvent(new Event("renew"));
  }

  upload(path: JsonPath, file: File): void {
    const endUpload = this.draft.beginUpload(path, file.name);
    this.errors = [];
    this.render();
    this.enqueue(async () => {
      const blob = await request<Json>("POST", `/blobs?${this.accountQuery}`, file).catch(
        (error: unknown) => error as Error,
      );
      const currentPath = endUpload();
      if (!currentPath) return;
      if (!(blob instanceof Error)) this.draft.set(currentPath, blob);
      this.render();
      if (blob instanceof Error)
        this.showFieldErrors([
          { path: currentPath, message: `${file.name} was not uploaded. ${blob.message}` },
        ]);
    });
  }

  private get accountQuery(): string {
    return `repo=${String(this.draft.get(["account"]))}`;
  }

  private enqueue(work: () => Promise<void>): void {
    this.pending = this.pending
      .then(work)
      .catch((error: unknown) => this.showStatus("bad", (error as Error).message));
  }

  private async fillSample(): Promise<void> {
    const sample = await request<Record<string, Json>>(
      "POST",
      `/samples/${this.setup.nsid}?${this.accountQuery}`,
    );
    const before = structuredClone(this.draft.contents);
    const values = this.setup.kind === "record" ? { record: sample } : sample;
    for (const [key, value] of Object.entries(values)) this.draft.set([key], value);
    const isKeyRequired = byId(elementId(["rkey"], "field"))?.querySelector(".required");
    if (isKeyRequired && !this.draft.get(["rkey"]))
      this.draft.set(["rkey"], `com.example.item${Date.now()}`);
    this.errors = [];
    this.render();
    this.showStatus(
      "",
      "Filled in. ",
      button("Undo", "undo", () => {
        this.draft.contents = before;
        this.draft.save();
        this.render("sample");
        this.showStatus("");
      }),
    );
  }

  private async submit(isForced = false): Promise<void> {
    if (this.isSending) return;
    this.isSending = true;
    try {
      const errorsBefore = this.errors;
      await this.pending;
      // An upload has failed meanwhile.
      if (this.errors !== errorsBefore && this.errors.length > 0) return;
      const unparsed = this.draft.unparsed.map(({ path }) => ({
        path,
        message: "This is not valid JSON.",
      }));
      if (unparsed.length > 0) return this.showFieldErrors(unparsed);
      await (this.setup.kind === "record" ? this.save(isForced) : this.callMethod());
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      this.showRequestError(error);
    } finally {
      this.isSending = false;
    }
  }

  private async save(isForced: boolean): Promise<void> {
    const { nsid, stored } = this.setup;
    const { root, base = "" } = this.draft.contents;
    const record = isObject(root.record) ? { $type: nsid, ...root.record } : root.record;
    // The draft may still hold a key that was typed for an earlier version of the lexicon. It is not sent.
    const rkey = byId(elementId(["rkey"], "field")) ? String(root.rkey ?? "") : "";
    const { uri } = await (stored
      ? request<{ uri: string }>(
          "PUT",
          recordPath(stored.uri),
          record,
          isForced ? {} : { "if-match": base },
        )
      : request<{ uri: string }>(
          "POST",
          `${collectionPath(nsid)}?${this.accountQuery}&rkey=${encodeURIComponent(rkey)}`,
          record,
        ));
    this.draft.discard();
    location.assign(recordPath(uri));
  }

  private async callMethod(): Promise<void> {
    this.errors = [];
    showErrors(this.errors);
    this.showStatus("", "Waiting for your server…");
    setChildren(byId("outcome"));
    const outcome = await request<MethodResult>(
      "POST",
      `/methods/${this.setup.nsid}`,
      this.draft.contents.root,
    );
    this.showStatus("");
    showMethodResult(byId("outcome"), outcome);
  }

  private showRequestError({ error, message, faults }: RequestError): void {
    const { stored } = this.setup;
    if (faults.length > 0)
      return this.showFieldErrors(
        faults.map((issue) => ({
          ...issue,
          path: issue.rule === "key" ? ["rkey"] : ["record", ...issue.path],
        })),
      );
    const choices = error === "InvalidSwap" &&
      stored && [
        " ",
        element("a", { href: recordPath(stored.uri), target: "_blank" }, "See it as it is now"),
        " ",
        button("Replace it with mine", "replace", () => this.submit(true)),
      ];
    this.showStatus("bad", message, choices);
  }

  private showFieldErrors(errors: FieldError[]): void {
    this.errors = errors;
    const unplaced = showErrors(errors);
    this.showStatus(
      "bad",
      `${pluralize(errors.length, "error")} to fix first. `,
      unplaced.map(({ message }) => `${message} `),
    );
    document.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }

  private showStatus(kind: "" | "bad", ...content: Child[]): void {
    setChildren(
      byId("verdict"),
      content.length > 0 && element("p", { className: `notice ${kind}` }, content),
    );
  }
}
