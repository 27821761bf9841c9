import { isObject, type Json, type JsonPath } from "../../../common/json.js";
import { count } from "../../../common/text.js";
import { LexiconIndex } from "../../../lexicon/lexicon-index.js";
import type { LexiconDocument } from "../../../lexicon/types.js";
import { pathOfRecord, pathOfType } from "../addresses.js";
import type { Choice, FormSetup, MethodOutcome } from "../form-setup.js";
import { button, byId, element, fill, idOf, type Child } from "./dom.js";
import { Draft } from "./draft.js";
import { showErrors, type FieldError } from "./errors.js";
import { keepingPlace } from "./focus.js";
import type { Form } from "./form.js";
import { orphanedTexts } from "./json-inputs.js";
import { showOutcome } from "./outcome.js";
import { Refused, request } from "./requests.js";
import { sectionsOf } from "./sections.js";

/** The form of a record or of a method's call. */
export class Editor implements Form {
  readonly setup: FormSetup;
  readonly draft: Draft;
  index = new LexiconIndex([]);
  private lexicons = "";
  private errors: FieldError[] = [];
  /** Loading, uploads and samples, which saving waits for. */
  private pending: Promise<unknown>;
  private isSending = false;
  private readonly choices = new Map<string, Promise<Choice[]>>();

  constructor(form: HTMLFormElement) {
    this.setup = JSON.parse(form.dataset.setup ?? "") as FormSetup;
    const { account, stored } = this.setup;
    this.draft = new Draft({
      root: { account, ...(stored && { record: stored.value }) },
      notes: [],
      base: stored?.cid,
    });
    this.pending = this.loadLexicons();
    form.onsubmit = (event) => {
      event.preventDefault();
      void this.submit();
    };
    byId("sample")?.addEventListener("click", () => this.later(() => this.fillSample()));
    form.querySelector(".bar a")?.addEventListener("click", () => this.draft.forget());
    if (this.draft.isRestored)
      this.tell(
        "",
        "This is what you had typed before. ",
        button("Discard it", "discard", () => (this.draft.forget(), location.reload())),
      );
  }

  async loadLexicons(): Promise<void> {
    const documents = await request<LexiconDocument[]>("GET", "/lexicons").catch(
      () => this.index.documents,
    );
    const [before, now] = [this.lexicons, JSON.stringify(documents)];
    if (now === before) return;
    [this.lexicons, this.index, this.errors] = [now, new LexiconIndex(documents), []];
    this.render();
    if (before)
      this.tell("", "The lexicons have changed, and this form with them. What you typed is kept.");
  }

  render(focusedId = document.activeElement?.id): void {
    keepingPlace(focusedId, () => {
      fill(byId("fields"), sectionsOf(this));
      byId("fields")?.append(element("div", {}, orphanedTexts(this)));
      showErrors(this.errors);
    });
  }

  choicesOf(collections: string[]): Promise<Choice[]> {
    const query = String(new URLSearchParams(collections.map((nsid) => ["to", nsid])));
    const choices =
      this.choices.get(query) ?? request<Choice[]>("GET", `/choices?${query}`).catch(() => []);
    this.choices.set(query, choices);
    return choices;
  }

  /** After a write, which may have made a record to link to. */
  renewChoices(): void {
    this.choices.clear();
    for (const picker of document.querySelectorAll(".picker"))
      picker.dispatchEvent(new Event("renew"));
  }

  upload(path: JsonPath, file: File): void {
    const end = this.draft.beginUpload(path, file.name);
    this.errors = [];
    this.render();
    this.later(async () => {
      const blob = await request<Json>("POST", `/blobs?${this.accountQuery}`, file).catch(
        (error: unknown) => error as Error,
      );
      const place = end();
      if (!place) return;
      if (!(blob instanceof Error)) this.draft.set(place, blob);
      this.render();
      if (blob instanceof Error)
        this.refuse([{ path: place, message: `${file.name} was not uploaded. ${blob.message}` }]);
    });
  }

  private get accountQuery(): string {
    return `repo=${String(this.draft.get(["account"]))}`;
  }

  private later(work: () => Promise<void>): void {
    this.pending = this.pending
      .then(work)
      .catch((error: unknown) => this.tell("bad", (error as Error).message));
  }

  private async fillSample(): Promise<void> {
    const sample = await request<Record<string, Json>>(
      "POST",
      `/samples/${this.setup.nsid}?${this.accountQuery}`,
    );
    const before = structuredClone(this.draft.contents);
    for (const [key, value] of Object.entries(
      this.setup.kind === "record" ? { record: sample } : sample,
    ))
      this.draft.set([key], value);
    if (
      document.getElementById(idOf(["rkey"], "field"))?.querySelector(".required") &&
      !this.draft.get(["rkey"])
    )
      this.draft.set(["rkey"], `com.example.item${Date.now()}`);
    this.errors = [];
    this.render();
    this.tell(
      "",
      "Filled in. ",
      button("Undo", "undo", () => {
        this.draft.contents = before;
        this.draft.keep();
        this.render("sample");
        this.tell("");
      }),
    );
  }

  private async submit(isForced = false): Promise<void> {
    if (this.isSending) return;
    this.isSending = true;
    try {
      const shown = this.errors;
      await this.pending;
      // An upload has failed meanwhile.
      if (this.errors !== shown && this.errors.length > 0) return;
      const unparsed = this.draft.unparsed.map(({ path }) => ({
        path,
        message: "This is not valid JSON.",
      }));
      if (unparsed.length > 0) return this.refuse(unparsed);
      await (this.setup.kind === "record" ? this.save(isForced) : this.call());
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      this.explain(error);
    } finally {
      this.isSending = false;
    }
  }

  private async save(isForced: boolean): Promise<void> {
    const { nsid, stored } = this.setup;
    const { root, base = "" } = this.draft.contents;
    const record = isObject(root.record) ? { $type: nsid, ...root.record } : root.record;
    // One that was typed for an earlier lexicon stays in the draft, unseen.
    const rkey = byId(idOf(["rkey"], "field")) ? String(root.rkey ?? "") : "";
    const { uri } = await (stored
      ? request<{ uri: string }>(
          "PUT",
          pathOfRecord(stored.uri),
          record,
          isForced ? {} : { "if-match": base },
        )
      : request<{ uri: string }>(
          "POST",
          `${pathOfType(nsid)}?${this.accountQuery}&rkey=${encodeURIComponent(rkey)}`,
          record,
        ));
    this.draft.forget();
    location.assign(pathOfRecord(uri));
  }

  private async call(): Promise<void> {
    showErrors((this.errors = []));
    this.tell("", "Waiting for your server…");
    fill(byId("outcome"));
    const outcome = await request<MethodOutcome>(
      "POST",
      `/methods/${this.setup.nsid}`,
      this.draft.contents.root,
    );
    this.tell("");
    showOutcome(byId("outcome"), outcome);
  }

  private explain({ error, message, faults }: Refused): void {
    const { stored } = this.setup;
    if (faults.length > 0)
      return this.refuse(
        faults.map((fault) => ({
          ...fault,
          path: fault.rule === "key" ? ["rkey"] : ["record", ...fault.path],
        })),
      );
    const choices = error === "InvalidSwap" &&
      stored && [
        " ",
        element("a", { href: pathOfRecord(stored.uri), target: "_blank" }, "See it as it is now"),
        " ",
        button("Replace it with mine", "replace", () => this.submit(true)),
      ];
    this.tell("bad", message, choices);
  }

  private refuse(errors: FieldError[]): void {
    this.errors = errors;
    const homeless = showErrors(errors);
    this.tell(
      "bad",
      `${count(errors.length, "error")} to fix first. `,
      homeless.map(({ message }) => `${message} `),
    );
    document.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }

  private tell(kind: "" | "bad", ...content: Child[]): void {
    fill(
      byId("verdict"),
      content.length > 0 && element("p", { className: `notice ${kind}` }, content),
    );
  }
}
