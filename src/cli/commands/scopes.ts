import { needsOf, scopesFor } from "../../checks/scopes/needs.js";
import { isAudience } from "../../checks/scopes/syntax.js";
import { UsageError } from "../../common/errors.js";
import { listSome } from "../../common/text.js";
import { statOf } from "../../disk/files.js";
import { coverageOf } from "../../generators/coverage.js";
import { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { dependenciesOf } from "../../lexicon/mentions.js";
import { domainOf } from "../../lexicon/refs.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { Lexicons } from "../../project/inventory/lexicons.js";
import { ownerIn } from "../../project/inventory/missing.js";
import { takeInventory } from "../../project/inventory/open.js";
import { noneMatches, openProject, unquoted } from "../../project/project.js";
import { defineCommand, EXIT } from "../command.js";
import { openJson } from "../json-input.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../options.js";
import { checkClients } from "../terminal/client-report.js";
import { note, say, warn } from "../terminal/output.js";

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
    const aud = flags.aud === undefined ? undefined : unquoted(flags.aud).replace("%23", "#");
    if (aud !== undefined && aud !== "*" && !isAudience(aud)) {
      throw new UsageError(
        "--aud needs a DID and the id of a service in it, as in 'did:web:api.example.com#appview', or '*'.",
      );
    }
    const isFile = (operand: string): boolean =>
      flags.check !== undefined && (/\.json$|[\\/]/i.test(operand) || !!statOf(operand)?.isFile());
    const files = [...(flags.check ?? []), ...operands.filter(isFile)];
    const project = openProject({
      patterns: operands.filter((each) => !isFile(each)),
      folder: flags.lexicons,
    });

    // An app may use only other people's lexicons.
    const allowsNoLexicons = files.length > 0 && flags.lexicons === undefined && !project.given;
    if (
      allowsNoLexicons &&
      (await takeInventory(project)).folder.files.every(({ parsed }) => parsed.kind === "other")
    ) {
      const index = new LexiconIndex([]);
      return checkClients(files, { index, needs: needsOf(index, []), owns: () => false, aud });
    }
    const { index, chosen, inventory } = loadValidLexicons(
      await openJson(project),
      allowsNoLexicons,
    );
    const needs = needsOf(index, chosen);
    if (files.length > 0)
      return checkClients(files, {
        index,
        needs,
        owns: createMissingOwnedPredicate(inventory),
        aud,
      });

    const { scopes, lackingAudience: methodsNeedingAudience } = scopesFor(index, needs, aud);
    say(scopes.join(" "));
    if (methodsNeedingAudience.length > 0)
      note(`Without --aud, this does not grant ${listSome(methodsNeedingAudience)}.`);
    return EXIT.fine;
  },
});

function loadValidLexicons(inventory: Inventory, allowsNoLexicons: boolean): Lexicons {
  const lexicons = new Lexicons(inventory, warn);
  const { index, chosen } = lexicons;
  const patterns = inventory.project.given ?? inventory.project.claimed;
  const isReferenced = (nsid: string): boolean =>
    coverageOf(index, chosen).documents.flatMap(dependenciesOf).includes(nsid);
  lexicons.refuseBroken(
    (nsid) => nsid === undefined || inventory.isChosen(nsid) || isReferenced(nsid),
    "The scope is not known",
  );
  if (chosen.length === 0 && !allowsNoLexicons) throw noneMatches(inventory.project);
  if (!patterns && new Set(chosen.map(({ id }) => domainOf(id))).size > 1)
    note(
      "This covers every lexicon in the folder, other people's too. Name yours, as in 'com.example.*'.",
    );
  return lexicons;
}

function createMissingOwnedPredicate(inventory: Inventory): (nsid: string) => boolean {
  const present = new Set(inventory.folder.files.map((file) => inventory.nsidOf(file)));
  const isOwn = ownerIn(inventory);
  // A lexicon that exists but is broken has already been reported as broken.
  return (nsid) => isOwn(nsid) && !present.has(nsid);
}
