import { relative, sep } from "node:path";
import type { LintFinding } from "../../checks/lint-json-files.js";
import { escapeControlCharacters } from "./output.js";

const escapeData = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string =>
  escapeData(text).replace(/[:,]/g, encodeURIComponent);

export function isInGitHubActions(): boolean {
  return process.env.GITHUB_ACTIONS === "true";
}

/** Formats the line that makes GitHub show a finding beside the code of a pull request. */
export function formatGitHubAnnotation({
  file,
  line,
  column,
  severity,
  code,
  message,
}: LintFinding): string {
  const path = relative(process.env.GITHUB_WORKSPACE ?? ".", file).replaceAll(sep, "/");
  const properties = `file=${escapeProperty(path)},line=${line},col=${column},title=${code}`;
  return `${escapeControlCharacters(`::${severity} ${properties}::${escapeData(message)}`)}\n`;
}
