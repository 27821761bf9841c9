import { mkdirSync, readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { count, listSome } from "../../common/text.js";
import { causeOf } from "../errors.js";
import { shownPath } from "../read.js";
import { refusal } from "./destinations.js";
import { makeIgnoredFolder, OWN_FOLDER } from "./own-files.js";
import type { Loss } from "./plan.js";
import { writeWhole } from "./replace.js";

/** Past this many, copies are listed together. */
const FEW = 5;

/** What a file held before it was replaced or deleted. */
export interface Displaced {
  path: string;
  bytes: Buffer;
  loss?: Loss;
}

/** Puts them in a new numbered folder, under the paths that they had. Returns what to tell the user. */
export function keepCopies(root: string, files: Displaced[]): string[] {
  const [first] = files;
  if (!first) return [];
  let folder = "";
  const copyOf = (path: string): string =>
    join(
      folder,
      ...relative(root, path)
        .split(/[\\/]/)
        .map((name) => name.replace(/^\.\.$|:/, "_")),
    );
  try {
    folder = makeNextFolder(join(makeIgnoredFolder(join(root, OWN_FOLDER)), "copies"));
    for (const { path, bytes, loss } of files) {
      writeWhole(copyOf(path), bytes);
      if (loss?.companion) writeWhole(copyOf(path) + loss.companion.ending, loss.companion.content);
    }
  } catch (error) {
    throw refusal(
      `keep a copy of ${shownPath(first.path)} in`,
      join(root, OWN_FOLDER),
      causeOf(error),
    );
  }

  const explained = files.flatMap(({ path, loss }) => loss?.describe(copyOf(path)) ?? []);
  const rest = files.filter(({ loss }) => !loss).map(({ path }) => path);
  if (rest.length > FEW) {
    const names = listSome(rest.map(shownPath), FEW);
    return [
      ...explained,
      `What ${count(rest.length, "file")} held is not in git, so copies are in ${shownPath(folder)}: ${names}.`,
    ];
  }
  const describe = (path: string): string =>
    `What ${shownPath(path)} held is not in git, so a copy is in ${shownPath(copyOf(path))}`;
  return [...explained, ...rest.map(describe)];
}

/** Making it is what claims a number, so two runs at once never share one. */
function makeNextFolder(parent: string): string {
  mkdirSync(parent, { recursive: true });
  const last = readdirSync(parent).reduce(
    (most, name) => Math.max(most, /^\d{1,9}$/.test(name) ? Number(name) : 0),
    0,
  );
  for (let number = last + 1; ; number++) {
    const folder = join(parent, String(number));
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}
