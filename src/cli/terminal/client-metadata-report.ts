import { checkClientMetadata } from "../../checks/oauth/check-client-metadata.js";
import { checkScopes, type ScopeContext } from "../../checks/oauth/check-scopes.js";
import { UsageError } from "../../common/errors.js";
import { isObject } from "../../common/json.js";
import { detectEncoding, formatTruncatedList, pluralize, stripBom } from "../../common/text.js";
import { readBytes, tryStat } from "../../disk/tracked-fs.js";
import { describeParseError, findSyntaxError } from "../../lexicon/parsing/parse-lexicon.js";
import { EXIT, type ExitCode } from "../command.js";
import { print, printError, printNote, printWarning } from "./output.js";

export function checkClientMetadataFiles(files: string[], context: ScopeContext): ExitCode {
  const missing = files.find((file) => !tryStat(file)?.isFile());
  if (missing !== undefined) throw new UsageError(`There is no file ${missing}.`);
  const errorCounts = files.map((file) =>
    checkClient(file, context, files.length > 1 ? `${file}: ` : ""),
  );
  return errorCounts.some(Boolean) ? EXIT.error : EXIT.success;
}

/** Returns the number of errors. */
function checkClient(file: string, context: ScopeContext, label: string): number {
  const metadata = readMetadata(file);
  if (typeof metadata === "string") {
    printError(`${file}: ${metadata}`);
    return 1;
  }
  const { scope } = metadata;
  const scopes = typeof scope === "string" ? checkScopes(scope, context) : undefined;
  const otherFields = checkClientMetadata(metadata);
  const noScope =
    'It has no "scope" that is a string. Client metadata lists the scopes there, with spaces between them.';
  const errors = [...(scopes?.errors ?? [noScope]), ...otherFields.errors];
  for (const error of errors) printError(`${file}: ${error}`);
  for (const warning of [...(scopes?.warnings ?? []), ...otherFields.warnings])
    printWarning(`${file}: ${warning}`);
  if (scopes?.unknownSets.length)
    printNote(
      `${label}What ${formatTruncatedList(scopes.unknownSets)} grants is not known. Fetch it with tsp-lexicon pull.`,
    );

  const uncovered = Object.entries(scopes?.uncovered ?? {}).filter(([, names]) => names.length > 0);
  for (const [kind, names] of uncovered)
    print(`${label}Not covered, of the ${kind}: ${names.join(" ")}`);
  const isCovered = scopes && uncovered.length === 0 && context.index.documents.length > 0;
  print(
    `${label}${errors.length ? pluralize(errors.length, "fault") : "Every scope is sound"}${isCovered ? ", and all is covered" : ""}.`,
  );
  return errors.length;
}

/** Parses the file as strictly as a server would. Returns an error message if that fails. */
function readMetadata(file: string): Record<string, unknown> | string {
  const bytes = readBytes(file);
  if (detectEncoding(bytes) !== "utf-8")
    return "It is in UTF-16, which a server cannot read. Save it as UTF-8.";
  const text = stripBom(bytes.toString());
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : 'It must be a JSON object, with "client_id" and "scope".';
  } catch {
    return describeParseError({ kind: "broken", ...findSyntaxError(text) });
  }
}
