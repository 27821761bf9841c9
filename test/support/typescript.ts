import ts from "typescript";

/** Type-checks files together, and writes the JavaScript beside them. Returns the errors. */
export function checkAndEmit(files, options = {}) {
  const settings = {
    strict: true,
    skipLibCheck: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    ...options,
  };
  const program = ts.createProgram(files, settings);
  const errors = ts
    .getPreEmitDiagnostics(program)
    .map(
      ({ file, start, messageText }) =>
        `${file?.fileName.split("/").slice(3).join("/")}: ${ts.flattenDiagnosticMessageText(messageText, " ").slice(0, 200)} at ${file?.text.slice(start, start + 80).split("\n")[0]}`,
    );
  program.emit();
  return errors;
}
