import type crossSpawn from "cross-spawn";
import { createRequire } from "node:module";

/**
 * Starts programs on any platform. On Windows, npm and similar commands are scripts that need a shell and its escaping.
 * It is loaded with `require`, because Node 20 can import a CommonJS package behind a symlink as an empty object.
 */
export const spawn = createRequire(import.meta.url)("cross-spawn") as typeof crossSpawn;
