import { parseDocument } from "yaml";
import { Failure } from "../../failure.js";
import { printImports } from "../../importer/convert.js";
import { Names, printPath } from "../../importer/names.js";
import { decorator } from "../../importer/text.js";
import { LIBRARY_NAME } from "../../library/names.js";

const LINTER = `linter:\n  extends:\n    - ${LIBRARY_NAME}/recommended\n`;

export const MAIN_IMPORTS = printImports(LIBRARY_NAME, ["externals.tsp"]);

export function starterRecord(nsid: string): string {
  const names = new Names([nsid]);
  const scope = names.scopeOf(nsid);
  const id = decorator("lexiconId", scope.path.join(".") === nsid ? undefined : nsid);
  return `${[...id, "namespace"].join("\n")} ${printPath(scope.path)} {
  /** A short note. Change this record to suit your app. */
  @rec("tid")
  model Main {
    @maxGraphemes(300)
    @maxLength(3000)
    @required
    text: ${names.builtIn(scope, "string")};

    @required createdAt: ${names.builtIn(scope, "datetime")};
  }
}
`;
}

/** A new tspconfig.yaml, or the user's with the linter added, unless they have set one up. */
export function configuration(existing: string | undefined, outputFolder: string): string {
  if (!existing?.trim()) {
    const folder = JSON.stringify(`{project-root}/${outputFolder}`);
    return `emit:\n  - ${LIBRARY_NAME}\noptions:\n  ${LIBRARY_NAME}:\n    emitter-output-dir: ${folder}\n${LINTER}`;
  }
  const document = parseDocument(existing);
  const [error] = document.errors;
  if (error) {
    const line = error.linePos?.[0].line ?? 1;
    throw new Failure(
      `tspconfig.yaml:${line}: This is not valid YAML. Fix it, and run init again.`,
    );
  }
  if (document.has("linter")) return existing;

  const appended = `${existing}${existing.endsWith("\n") ? "" : "\n"}${LINTER}`;
  // Text cannot be added to a file written in braces, which is then left alone.
  if (parseDocument(appended).errors.length > 0) return existing;
  return existing.includes("\r\n") ? appended.replace(/\r?\n/g, "\r\n") : appended;
}
