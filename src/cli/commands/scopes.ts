import { getAccessNeeds, getRequiredScopes } from "../../checks/oauth/required-scopes.js";
import { isAudience } from "../../checks/oauth/scope-syntax.js";
import { UsageError } from "../../common/errors.js";
import { formatTruncatedList } from "../../common/text.js";
import { tryStat } from "../../disk/tracked-fs.js";
import { indexWithDependencies } from "../../generators/selected-lexicons.js";
import { getLexiconDependencies } from "../../lexicon/dependencies.js";
import { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { getNsidDomain } from "../../lexicon/refs.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { loadInventory } from "../../project/inventory/load-inventory.js";
import { getOwnershipTest } from "../../project/inventory/missing-refs.js";
import { ProjectLexicons } from "../../project/inventory/project-lexicons.js";
import { createNoMatchError, openProject } from "../../project/project.js";
import { defineCommand, EXIT } from "../command.js";
import { openInventoryAndWarnIfStale } from "../open-lexicons.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../shared-options.js";
import { checkClientMetadataFiles } from "../terminal/client-metadata-report.js";
import { print, printNote, printWarning } from "../terminal/output.js";

export const command = defineCommand({
  help: `Print the OAuth scope that an app needs for your lexicons, or check its client metadata.

Usage: tsp-lexicon scopes [patterns...] [options]

Options:
  --aud <did#service>   The service that answers your methods, or * for any
  --check <files...>    Check this client metadata, and say what its scope does not cover
  --lexicons <dir>      ${LEXICONS_HELP}

Examples:
  tsp-lexicon scopes --aud 'did:web:api.example.com#appview'
  tsp-lexicon scopes --check public/client-metadata.json`,
  options: {
    aud: { type: "string" },
    check: { type: "string", multiple: true },
    ...LEXICONS_OPTION,
  },

  async run(operands, flags) {
    const aud = flags.aud?.replace("%23", "#");
    if (aud !== undefined && aud !== "*" && !isAudience(aud)) {
      throw new UsageError(
        "--aud needs a DID and the id of a service in it, as in 'did:web:api.example.com#appview', or '*'.",
      );
    }
    const isFile = (operand: string): boolean =>
      flags.check !== undefined && (/\.json$|[\\/]/i.test(operand) || !!tryStat(operand)?.isFile());
    const files = [...(flags.check ?? []), ...operands.filter(isFile)];
    const project = openProject({
      patterns: operands.filter((each) => !isFile(each)),
      folder: flags.lexicons,
    });

    // An app may use only other people's lexicons.
    const allowsNoLexicons =
      files.length > 0 && flags.lexicons === undefined && !project.cliPatterns;
    if (
      allowsNoLexicons &&
      (await loadInventory(project)).folder.files.every(({ parsed }) => parsed.kind === "other")
    ) {
      const index = new LexiconIndex([]);
      return checkClientMetadataFiles(files, {
        index,
        needs: getAccessNeeds(index, []),
        owns: () => false,
        aud,
      });
    }
    const { index, chosen, inventory } = loadValidLexicons(
      await openInventoryAndWarnIfStale(project),
      allowsNoLexicons,
    );
    const needs = getAccessNeeds(index, chosen);
    if (files.length > 0)
      return checkClientMetadataFiles(files, {
        index,
        needs,
        owns: createMissingOwnedPredicate(inventory),
        aud,
      });

    const { scopes, methodsNeedingAudience } = getRequiredScopes(index, needs, aud);
    print(scopes.join(" "));
    if (methodsNeedingAudience.length > 0)
      printNote(
        `Without --aud, this does not grant ${formatTruncatedList(methodsNeedingAudience)}.`,
      );
    return EXIT.success;
  },
});

function loadValidLexicons(inventory: Inventory, allowsNoLexicons: boolean): ProjectLexicons {
  const lexicons = new ProjectLexicons(inventory, printWarning);
  const { index, chosen } = lexicons;
  const patterns = inventory.project.cliPatterns ?? inventory.project.ownedPatterns;
  const isReferenced = (nsid: string): boolean =>
    indexWithDependencies(index, chosen).documents.flatMap(getLexiconDependencies).includes(nsid);
  lexicons.assertNoneBroken(
    (nsid) => nsid === undefined || inventory.isChosen(nsid) || isReferenced(nsid),
    "The scope is not known",
  );
  if (chosen.length === 0 && !allowsNoLexicons) throw createNoMatchError(inventory.project);
  if (!patterns && new Set(chosen.map(({ id }) => getNsidDomain(id))).size > 1)
    printNote(
      "This covers every lexicon in the folder, other people's too. Name yours, as in 'com.example.*'.",
    );
  return lexicons;
}

/** Matches an NSID that the user owns and that has no file, so a scope that names it is a mistake. */
function createMissingOwnedPredicate(inventory: Inventory): (nsid: string) => boolean {
  const present = new Set(inventory.folder.files.map((file) => inventory.getNsid(file)));
  const isOwn = getOwnershipTest(inventory);
  // A lexicon that exists but is broken has already been reported as broken.
  return (nsid) => isOwn(nsid) && !present.has(nsid);
}
