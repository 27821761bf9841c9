import { dirname, sep } from "node:path";
import { tryStat, walkFolder } from "../../../disk/tracked-fs.js";
import { removeLeftovers } from "../../../disk/write/staged-file-cleanup.js";
import { parseListing, type InputSnapshot } from "./cached-build.js";

/** Removes a killed command's temporary files from every folder that a build read, even if it wrote nothing. */
export function removeStaleTempFiles({ content, listing }: InputSnapshot): void {
  const folders = new Set<string>();
  for (const { folder, extension } of listing.map(([subject]) => parseListing(subject))) {
    try {
      // A target's folder has no extension, and may hold another tool's large build folder.
      if (extension && tryStat(folder)) walkFolder(folder, ".tmp", folders);
    } catch {
      // The build has reported the folder that cannot be read.
    }
  }
  for (const [path] of content)
    if (!path.includes(`${sep}node_modules${sep}`)) folders.add(dirname(path));
  removeLeftovers([...folders]);
}
