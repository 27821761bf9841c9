import { printImports } from "../../importer/convert.js";
import { Names, printPath } from "../../importer/names.js";
import { decorator } from "../../importer/text.js";
import { LIBRARY_NAME } from "../../library/names.js";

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
