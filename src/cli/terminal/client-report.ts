import { checkScopes, type ScopeContext } from "../../checks/scopes/check.js";
import { checkClientMetadata } from "../../checks/scopes/client-metadata.js";
import { UsageError } from "../../common/errors.js";
import { isObject } from "../../common/json.js";
import { count, encodingOf, listSome, stripBom } from "../../common/text.js";
import { readBytes, statOf } from "../../disk/files.js";
import { describeBreak, syntaxFaultIn } from "../../lexicon/reading/read.js";
import { EXIT, type ExitCode } from "../command.js";
import { fail, note, say, warn } from "./output.js";

export function checkClients(files: string[], context: ScopeContext): ExitCode {
  const missing = files.find((file) => !statOf(file)?.isFile());
  if (missing !== undefined) throw new UsageError(`There is no file ${missing}.`);
  const errorCounts = files.map((file) =>
    checkClient(file, context, files.length > 1 ? `${file}: ` : ""),
  );
  return errorCounts.some(Boolean) ? EXIT.findings : EXIT.fine;
}

/** Returns the number of errors. */
function checkClient(file: string, context: ScopeContext, label: string): number {
  const metadata = readMetadata(file);
  if (typeof metadata === "string") {
    fail(`${file}: ${metadata}`);
    return 1;
  }
  const { scope } = metadata;
  const scopes = typeof scope === "string" ? checkScopes(scope, context) : undefined;
  const otherFields = checkClientMetadata(metadata);
  const noScope =
    'It has no "scope" that is a string. Client metadata lists the scopes there, with spaces between them.';
  const errors = [...(scopes?.faults ?? [noScope]), ...otherFields.faults];
  for (const error of errors) fail(`${file}: ${error}`);
  for (const warning of [...(scopes?.warnings ?? []), ...otherFields.warnings])
    warn(`${file}: ${warning}`);
  if (scopes?.unknownSets.length)
    note(
      `${label}What ${listSome(scopes.unknownSets)} grants is not known. Fetch it with tsp-lexicon pull.`,
    );

  const uncovered = Object.entries(scopes?.uncovered ?? {}).filter(([, names]) => names.length > 0);
  for (const [kind, names] of uncovered)
    say(`${label}Not covered, of the ${kind}: ${names.join(" ")}`);
  const isCovered = scopes && uncovered.length === 0 && context.index.documents.length > 0;
  say(
    `${label}${errors.length ? count(errors.length, "fault") : "Every scope is sound"}${isCovered ? ", and all is covered" : ""}.`,
  );
  return errors.length;
}

/** Parses the file as strictly as a server would. Returns an error message if that fails. */
function readMetadata(file: string): Record<string, unknown> | string {
  const bytes = readBytes(file);
  if (encodingOf(bytes) !== "utf-8")
    return "It is in UTF-16, which a server cannot read. Save it as UTF-8.";
  const text = stripBom(bytes.toString());
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : 'It must be a JSON object, with "client_id" and "scope".';
  } catch {
    return describeBreak({ kind: "broken", ...syntaxFaultIn(text) });
  }
}
