/** The messages between the page and the worker. Positions are offsets into the source. */

export interface Edit {
  from: number;
  to: number;
  insert: string;
}

export interface EditorDiagnostic {
  from: number;
  to: number;
  severity: "error" | "warning";
  code: string;
  message: string;
  fixes: { title: string; edits: Edit[] }[];
}

export interface LexiconFile {
  path: string;
  text: string;
}

export interface Compilation {
  diagnostics: EditorDiagnostic[];
  /** Undefined when there is an error. */
  files?: LexiconFile[];
}

export interface Suggestion {
  label: string;
  insert: string;
  documentation?: string;
}

export type Conversion =
  | { source: string; error?: undefined }
  | { source?: undefined; error: string };

export interface Service {
  compile(source: string): Promise<Compilation>;
  complete(source: string, offset: number): Promise<Suggestion[]>;
  hover(source: string, offset: number): Promise<string | undefined>;
  format(source: string): Promise<Edit[]>;
  importJson(json: string): Promise<Conversion>;
}

export interface Request {
  id: number;
  method: keyof Service;
  args: unknown[];
}

export type Reply = { id: number; result?: unknown; error?: string } | "ready";
