import { printImports } from "../../importer/convert-to-typespec.js";
import { IdentifierTable, printPath } from "../../importer/identifier-table.js";
import { printDecorator } from "../../importer/printing/typespec-syntax.js";
import { LIBRARY_NAME } from "../../library/library-names.js";

export const MAIN_IMPORTS = printImports(LIBRARY_NAME, ["externals.tsp"]);

export function printStarterRecord(nsid: string): string {
  const names = new IdentifierTable([nsid]);
  const scope = names.getScope(nsid);
  const id = printDecorator("lexiconId", scope.path.join(".") === nsid ? undefined : nsid);
  return `${[...id, "namespace"].join("\n")} ${printPath(scope.path)} {
  /** A short note. Change this record to suit your app. */
  @rec("tid")
  model Main {
    @maxGraphemes(300)
    @maxLength(3000)
    @required
    text: ${names.printBuiltIn(scope, "string")};

    @required createdAt: ${names.printBuiltIn(scope, "datetime")};
  }
}
`;
}
