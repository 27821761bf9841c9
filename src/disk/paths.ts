import { isAbsolute, join, relative, sep } from "node:path";
import { quoteForShell } from "../common/shell-quote.js";

/** Formats a path for messages: relative to the working directory, unless it is far outside it. */
export function toDisplayPath(path: string): string {
  const text = relative(process.cwd(), path) || ".";
  return isAbsolute(text) || text.startsWith(join("..", "..", "..")) ? path : text;
}

/** Formats a path for use in a shell command, with quotes if it needs them. */
export function toShellPath(path: string): string {
  // Git Bash would drop backslashes, and every Windows shell accepts forward slashes.
  return toShellArgument(toDisplayPath(path).replaceAll(sep, "/"));
}

export function toShellArgument(text: string): string {
  return quoteForShell(text, process.platform === "win32");
}

/** Whether a relative path leads out of the folder that it is relative to. */
export function isOutside(path: string): boolean {
  return isAbsolute(path) || path.split(/[\\/]/)[0] === "..";
}
