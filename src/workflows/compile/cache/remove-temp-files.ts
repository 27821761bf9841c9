import { dirname, sep } from "node:path";
import { tryStat, walkFolder } from "../../../disk/tracked-fs.js";
import { removeLeftovers } from "../../../disk/write/staged-file-cleanup.js";
import { parseListing, type InputSnapshot } from "./cached-build.js";

/** Removes a killed command's temporary files from beside the files that a build read. Cheap enough for a cached build. */
export function removeTempFilesBesideInputs({ content }: InputSnapshot): void {
  const paths = content.map(([path]) => path);
  removeLeftovers(paths.filter((path) => !path.includes(`${sep}node_modules${sep}`)).map(dirname));
}

/** The same, and also from folders that hold nothing else. */
export function removeStaleTempFiles(snapshot: InputSnapshot): void {
  const folders = new Set<string>();
  for (const { folder, extension } of snapshot.listing.map(([subject]) => parseListing(subject))) {
    try {
      // A target's folder has no extension, and may hold another tool's large build folder.
      if (extension && tryStat(folder)) walkFolder(folder, ".tmp", folders);
    } catch {
      // The build has reported the folder that cannot be read.
    }
  }
  removeLeftovers([...folders]);
  removeTempFilesBesideInputs(snapshot);
}
