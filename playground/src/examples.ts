import externals from "../../examples/bookshelf/typelex/externals.tsp?raw";
import methods from "../../examples/bookshelf/typelex/methods.tsp?raw";
import permissions from "../../examples/bookshelf/typelex/permissions.tsp?raw";
import records from "../../examples/bookshelf/typelex/records.tsp?raw";
import permissionSet from "../examples/permission-set.tsp?raw";
import record from "../examples/record.tsp?raw";

function bookshelf(...files: string[]): string {
  const stubs = externals.slice(externals.indexOf("@external"));
  return ['import "typespec-lexicon";\n', ...files, stubs].join("\n");
}

export const FIRST_EXAMPLE = record;

export const EXAMPLES = new Map([
  ["A record", record],
  ["A permission set", permissionSet],
  ["Bookshelf: records and tokens", bookshelf(records)],
  ["Bookshelf: the whole app", bookshelf(methods, permissions, records)],
]);
