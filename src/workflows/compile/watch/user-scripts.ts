/** Tracks the user's own JavaScript that a build imports, such as custom decorators. */

import { dirname, resolve } from "node:path";
import { readIfPresent } from "../../../disk/tracked-fs.js";

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"']+)["']/g;

let isLoaded = false;

/** Node never reloads a module, so after this a rebuild in the same process could run outdated code. */
export function hasLoadedUserScript(): boolean {
  return isLoaded;
}

/** Adds a script, and the files that it imports by relative path, to the access log so that they are watched. */
export function trackUserScript(entry: string): void {
  if (/[\\/]node_modules[\\/]/.test(entry)) return;
  isLoaded = true;
  const paths = new Set([resolve(entry)]);
  for (const path of paths) {
    for (const [, specifier = ""] of readIfPresent(path)?.matchAll(RELATIVE_IMPORT) ?? [])
      paths.add(resolve(dirname(path), specifier));
  }
}
