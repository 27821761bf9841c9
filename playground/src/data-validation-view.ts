import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { setDiagnostics } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { formatPath, serialize } from "../../src/common/json.js";
import { formatTruncatedList, pluralize, type Position } from "../../src/common/text.js";
import { withBuiltInDefs, withPlaceholderDefs } from "../../src/data/fill-missing-defs.js";
import {
  listDataSubjects,
  resolveDataSchema,
  type DataSchema,
} from "../../src/data/find-data-schema.js";
import { ItemValidator } from "../../src/data/item-validator.js";
import { Sampler } from "../../src/data/sampling/sampler.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import { JsonPositions } from "../../src/lexicon/parsing/json-positions.js";
import { findSyntaxError, parseJson } from "../../src/lexicon/parsing/parse-lexicon.js";
import type { LexiconDocument } from "../../src/lexicon/types.js";
import { byId, createElement, getErrorMessage, onClick } from "./dom.js";
import { appearance } from "./highlighting.js";
import { replaceSource } from "./source-editor.js";

interface DataIssue {
  position: Position;
  message: string;
}

/** The Data tab: a sample of the chosen lexicon, checked as it is edited. */
export class DataView {
  private index = new LexiconIndex([]);
  private schemas: DataSchema[] = [];
  private seed = 1;
  /** What the user typed, by subject. It survives a change to the lexicon, unlike a sample. */
  private readonly editedTexts = new Map<string, string>();
  private isFilling = false;
  private readonly picker = byId<HTMLSelectElement>("subjects");
  private readonly view = new EditorView({
    parent: byId("data"),
    extensions: [
      [
        json(),
        appearance,
        lineNumbers(),
        history(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
      ],
      EditorView.contentAttributes.of({ "aria-label": "Data to validate" }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (!docChanged || this.isFilling) return;
        this.editedTexts.set(this.picker.value, state.doc.toString());
        this.validate();
      }),
    ],
  });

  constructor() {
    this.picker.addEventListener("change", () => this.fill());
    onClick("resample", () => {
      this.seed++;
      this.editedTexts.delete(this.picker.value);
      this.fill();
    });
  }

  show(documents: LexiconDocument[], nsid: string | undefined): void {
    this.index = withBuiltInDefs(new LexiconIndex(documents));
    this.schemas = this.index.defs
      .filter((each) => each.nsid === nsid)
      .flatMap(listDataSubjects)
      .map(({ ref, part }) => resolveDataSchema(this.index, ref, part));
    const selectedIndex = this.schemas.findIndex(({ label }) => label === this.picker.value);
    this.picker.replaceChildren(...this.schemas.map(({ label }) => new Option(label)));
    this.picker.selectedIndex = Math.max(0, selectedIndex);
    this.picker.hidden = byId("resample").hidden = this.schemas.length === 0;
    this.fill();
  }

  private fill(): void {
    const schema = this.schemas[this.picker.selectedIndex];
    if (!schema) return this.setText("", "This lexicon describes no data.");
    try {
      this.setText(this.editedTexts.get(schema.label) ?? this.createSample(schema));
    } catch (error) {
      this.setText("", getErrorMessage(error));
    }
  }

  private createSample(schema: DataSchema): string {
    const sampler = new Sampler(withPlaceholderDefs(this.index), schema, { seed: this.seed });
    return serialize(sampler.next());
  }

  private setText(text: string, summary?: string): void {
    this.isFilling = true;
    if (text !== this.view.state.doc.toString()) replaceSource(this.view, text);
    this.isFilling = false;
    if (summary) this.showResult(summary, []);
    else this.validate();
  }

  private validate(): void {
    const schema = this.schemas[this.picker.selectedIndex];
    if (!schema) return;
    const text = this.view.state.doc.toString();
    let value: unknown;
    try {
      value = parseJson(text);
    } catch {
      const { position, error } = findSyntaxError(text);
      return this.showResult("Not JSON", [{ position, message: error }]);
    }
    const inspector = new ItemValidator(this.index, schema);
    const positions = new JsonPositions(text);
    const issues = (inspector.validate({ value }).issues ?? []).map(({ path, rule, message }) => ({
      position: rule === "too-deep" ? { line: 1, column: 1 } : positions.find(path),
      message: `${[formatPath(path), message].filter(Boolean).join(": ")} (${rule})`,
    }));
    const unchecked = formatTruncatedList([...inspector.validator.unchecked]);
    const valid = unchecked ? `Valid, but for ${unchecked}, which is not defined here` : "Valid";
    this.showResult(
      issues.length ? `Invalid: ${pluralize(issues.length, "fault")}` : valid,
      issues,
    );
  }

  private showResult(summary: string, issues: DataIssue[]): void {
    const { state } = this.view;
    const diagnostics = issues.map(({ position, message }) => {
      const { from, to } = state.doc.line(position.line);
      return {
        from: Math.min(from + position.column - 1, to),
        to,
        message,
        severity: "error" as const,
      };
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
    byId("verdict").textContent = summary;
    byId("faults").replaceChildren(
      ...issues.map(({ position, message }) =>
        createElement("li", "", createElement("strong", "", `Line ${position.line}: `), message),
      ),
    );
  }
}
