import { UserError } from "../../common/errors.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { isCompilerMissing } from "../../project/is-compiler-missing.js";
import { toBuildRequest } from "../../workflows/compile/build-request.js";
import { warnIfStale } from "../open-lexicons.js";
import { printError, printNote, showProgress } from "../terminal/output.js";

/** Publishing is hard to undo, so this compiles the sources whenever possible and compares them with the JSON. */
export async function assertJsonUpToDate(inventory: Inventory): Promise<void> {
  const request = toBuildRequest(inventory.project);
  if (!request) return;
  showProgress("Comparing the JSON with its sources");
  const check = await import("../../workflows/compile/staleness/find-stale-json.js").catch(
    (error: unknown) => {
      if (!isCompilerMissing(error)) throw error;
    },
  );
  const stale = await check?.findStaleJson(request, inventory);
  if (!stale) {
    printNote(
      "The JSON was not compared with its sources, since they cannot be compiled without the project's dependencies.",
    );
    return warnIfStale(inventory);
  }
  if (stale.length === 0) return;
  stale.forEach(printError);
  throw new UserError(
    "Nothing was published, because the JSON is not known to be what its sources give. Run tsp-lexicon compile --check to see both ways to mend that, or pass --allow-stale.",
  );
}
