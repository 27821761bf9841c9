import { resolve } from "node:path";
import { checkScopes } from "../../checks/scopes/check.js";
import { needsOf, scopesFor, type Needs } from "../../checks/scopes/needs.js";
import { isAudience } from "../../checks/scopes/syntax.js";
import { Failure, UsageError } from "../../common/failure.js";
import { count, listSome } from "../../common/text.js";
import { statOf } from "../../disk/files.js";
import { readJsonFile, readJsonObject } from "../../disk/read.js";
import { coverageOf } from "../../generators/coverage.js";
import { dependenciesOf } from "../../lexicon/mentions.js";
import { describeBreak } from "../../lexicon/reading/read.js";
import { domainOf } from "../../lexicon/refs.js";
import type { Lexicons } from "../../project/inventory/lexicons.js";
import { unquoted } from "../../project/project.js";
import { defineCommand, EXIT, type ExitCode } from "../command.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../data-options.js";
import { openLexicons } from "../json-input.js";
import { fail, note, say } from "../terminal/output.js";

export const command = defineCommand({
  help: `Print the OAuth scope that an app needs for your lexicons, or check the one that it has.

Usage: tsp-lexicon scopes [patterns...] [options]

Options:
  --aud <did#service>   The service that answers your methods, or * for any
  --check <file>        Check the "scope" of this client metadata, and say what it does not cover
  --lexicons <dir>      ${LEXICONS_HELP}

Examples:
  tsp-lexicon scopes --aud 'did:web:api.example.com#appview'
  tsp-lexicon scopes --check public/client-metadata.json`,
  options: { aud: { type: "string" }, check: { type: "string" }, ...LEXICONS_OPTION },

  async run(patterns, flags) {
    const aud = flags.aud === undefined ? undefined : unquoted(flags.aud).replace("%23", "#");
    if (aud !== undefined && aud !== "*" && !isAudience(aud)) {
      throw new UsageError(
        "--aud needs a DID and the id of a service in it, as in 'did:web:api.example.com#appview', or '*'.",
      );
    }
    const lexicons = await openLexicons({ patterns, folder: flags.lexicons });
    const { index, chosen, inventory } = lexicons;
    const named = inventory.project.given ?? inventory.project.claimed;
    const isReached = (nsid: string): boolean =>
      coverageOf(index, chosen).documents.flatMap(dependenciesOf).includes(nsid);
    lexicons.refuseBroken(
      (nsid) => nsid === undefined || inventory.isChosen(nsid) || isReached(nsid),
      "The scope is not known",
    );
    if (chosen.length === 0)
      throw new Failure(`No lexicon matches ${named}. Check the patterns and --lexicons.`);
    if (!named && new Set(chosen.map(({ id }) => domainOf(id))).size > 1) {
      note(
        "This covers every lexicon in the folder, other people's too. Name yours, as in 'com.example.*'.",
      );
    }
    const needs = needsOf(index, chosen);
    if (flags.check !== undefined) return check(flags.check, lexicons, needs);

    const { scopes, lackingAudience } = scopesFor(index, needs, aud);
    say(scopes.join(" "));
    if (lackingAudience.length > 0)
      note(`Without --aud, this does not grant ${listSome(lackingAudience)}.`);
    return EXIT.fine;
  },
});

function check(file: string, { index, chosen, inventory }: Lexicons, needs: Needs): ExitCode {
  const domains = new Set(chosen.map(({ id }) => domainOf(id)));
  const owns = (nsid: string): boolean =>
    inventory.project.claimed
      ? inventory.owns(nsid)
      : domains.size === 1 && domains.has(domainOf(nsid));
  const { faults, unknownSets, uncovered } = checkScopes(scopeIn(file), index, needs, owns);
  for (const fault of faults) fail(`${file}: ${fault}`);
  if (unknownSets.length > 0)
    note(`What ${listSome(unknownSets)} grants is not known. Fetch it with tsp-lexicon pull.`);
  const gaps = Object.entries(uncovered).filter(([, names]) => names.length > 0);
  for (const [what, names] of gaps) say(`Not covered, of the ${what}: ${names.join(" ")}`);
  say(
    `${faults.length ? count(faults.length, "fault") : "Every scope is sound"}${gaps.length ? "" : ", and all is covered"}.`,
  );
  return faults.length > 0 ? EXIT.findings : EXIT.fine;
}

function scopeIn(file: string): string {
  if (!statOf(file)?.isFile()) throw new UsageError(`There is no file ${file}.`);
  const { parsed } = readJsonFile(resolve(file));
  if (parsed.kind === "broken") throw new Failure(`${file}: ${describeBreak(parsed)}`);
  const { scope } = readJsonObject(file);
  if (typeof scope === "string") return scope;
  throw new Failure(
    `${file} has no "scope" that is a string. Client metadata lists the scopes there, with spaces between them.`,
  );
}
