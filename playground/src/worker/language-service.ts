import { createServer, type Server, type ServerHost } from "@typespec/compiler";
import { TextDocument, type TextEdit } from "vscode-languageserver-textdocument";
import { serialize } from "../../../src/common/json.js";
import { getLoweringResult } from "../../../src/emitter/lowering-result.js";
import { nsidToPath } from "../../../src/lexicon/refs.js";
import { LIBRARY_NAME } from "../../../src/library/library-names.js";
import type { Compilation, Edit, EditorDiagnostic, Suggestion } from "../worker-protocol.js";
import { host, PROJECT_DIR } from "./in-memory-compiler-host.js";

type ServerDiagnostics = Parameters<ServerHost["sendDiagnostics"]>[0]["diagnostics"];

const uri = `file://${PROJECT_DIR}/main.tsp`;
const textDocument = { uri };

/** The language server that editors use, with the one document of the playground open. */
export class LanguageService {
  private document = TextDocument.create(uri, "typespec", 0, "");
  private compilation: ReturnType<Server["compile"]> | undefined;
  private serverDiagnostics: ServerDiagnostics = [];
  private appliedEdits: TextEdit[] = [];

  private readonly server: Server = createServer({
    compilerHost: host,
    throwInternalErrors: true,
    getOpenDocumentByURL: (url) => (url === uri ? this.document : undefined),
    sendDiagnostics: (message) => {
      if (message.uri === uri) this.serverDiagnostics = message.diagnostics;
    },
    applyEdit: async (request) => {
      const changes = ("edit" in request ? request.edit : request).documentChanges ?? [];
      this.appliedEdits = changes.flatMap((each) =>
        "edits" in each && each.textDocument.uri === uri ? each.edits : [],
      );
      return { applied: true };
    },
    log() {},
  });

  async start(): Promise<void> {
    await this.server.initialize({ processId: null, rootUri: null, capabilities: {} });
    this.server.initialized({});
    // The server ignores fixes for the first diagnostic that it numbers, so use that one up.
    await this.compile("?");
  }

  /** Completion and hover use the server's last compilation, so it must be of this text. */
  private open(source: string): ReturnType<Server["compile"]> {
    if (this.compilation && source === this.document.getText()) return this.compilation;
    this.document = TextDocument.create(uri, "typespec", this.document.version + 1, source);
    const options = {
      additionalImports: [LIBRARY_NAME],
      linterRuleSet: {
        extends: (["recommended", "portable"] as const).map(
          (set) => `${LIBRARY_NAME}/${set}` as const,
        ),
      },
    };
    this.compilation = this.server.compile(this.document, options, {
      mode: "full",
      skipCache: true,
    });
    return this.compilation;
  }

  private toEdit({ range, newText }: TextEdit): Edit {
    return {
      from: this.document.offsetAt(range.start),
      to: this.document.offsetAt(range.end),
      insert: newText,
    };
  }

  async compile(source: string): Promise<Compilation> {
    const result = await this.open(source);
    if (!result) throw new Error("The compiler gave no result.");
    await this.server.reportDiagnostics(result);

    const diagnostics: EditorDiagnostic[] = [];
    for (const diagnostic of this.serverDiagnostics)
      diagnostics.push(await this.toEditorDiagnostic(diagnostic));
    const documents = result.program.hasError()
      ? undefined
      : getLoweringResult(result.program)?.documents;
    // Sort in source order, so that the first file is the one at the top of the editor.
    const position = (id: string): number => source.indexOf(`namespace ${id} `) >>> 0;
    const files = documents
      ?.toSorted((a, b) => position(a.id) - position(b.id))
      .map((document) => ({ path: nsidToPath(document.id, ".json"), text: serialize(document) }));
    return { diagnostics, files };
  }

  private async toEditorDiagnostic(
    diagnostic: ServerDiagnostics[number],
  ): Promise<EditorDiagnostic> {
    const { range, message, severity, code } = diagnostic;
    const fixes: EditorDiagnostic["fixes"] = [];
    const context = { diagnostics: [diagnostic] };
    const actions = await this.server.getCodeActions({ textDocument, range, context });
    for (const { title, command } of actions) {
      this.appliedEdits = [];
      if (command) await this.server.executeCommand(command);
      if (this.appliedEdits.length)
        fixes.push({ title, edits: this.appliedEdits.map((edit) => this.toEdit(edit)) });
    }
    const { from, to } = this.toEdit({ range, newText: "" });
    return {
      from,
      to,
      message,
      code: String(code),
      severity: severity === 1 ? "error" : "warning",
      fixes,
    };
  }

  async complete(source: string, offset: number): Promise<Suggestion[]> {
    await this.open(source);
    const { items } = await this.server.complete({
      textDocument,
      position: this.document.positionAt(offset),
    });
    return items.map(({ label, insertText, textEdit, documentation }) => ({
      label,
      insert: textEdit?.newText ?? insertText ?? label,
      documentation: typeof documentation === "object" ? documentation.value : documentation,
    }));
  }

  async hover(source: string, offset: number): Promise<string | undefined> {
    await this.open(source);
    const { contents } = await this.server.getHover({
      textDocument,
      position: this.document.positionAt(offset),
    });
    return (typeof contents === "object" && "value" in contents && contents.value) || undefined;
  }

  async format(source: string): Promise<Edit[]> {
    await this.open(source);
    const edits = await this.server.formatDocument({
      textDocument,
      options: { tabSize: 2, insertSpaces: true },
    });
    return edits.map((edit) => this.toEdit(edit));
  }
}
