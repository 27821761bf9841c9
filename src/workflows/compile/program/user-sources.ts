import { getLocationContext, type Program } from "@typespec/compiler";

/** The text of each of the user's own sources, by path. The entry file comes first. */
export function getUserSources(program: Program): Map<string, string> {
  const scripts = [...program.sourceFiles.values()].filter(
    (script) =>
      getLocationContext(program, script).type === "project" &&
      !script.file.path.includes("/node_modules/"),
  );
  return new Map(scripts.map(({ file }) => [file.path, file.text]));
}
