import { causeOf } from "../disk/errors.js";
import { shownPath } from "../disk/read.js";
import { writeWhole } from "../disk/write.js";
import { Failure } from "./command.js";

export function writeOrFail(path: string, content: string): void {
  try {
    writeWhole(path, content);
  } catch (error) {
    throw new Failure(
      `Could not write ${shownPath(path)}: ${causeOf(error)}. No file is half written, so run this again once that is mended.`,
    );
  }
}
