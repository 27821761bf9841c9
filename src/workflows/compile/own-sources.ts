import { getLocationContext, type Program } from "@typespec/compiler";

/** The text of each source that the user keeps, by path. The entry comes first. */
export function ownSourcesOf(program: Program): Map<string, string> {
  const own = [...program.sourceFiles.values()].filter(
    (script) =>
      getLocationContext(program, script).type === "project" &&
      !script.file.path.includes("/node_modules/"),
  );
  return new Map(own.map(({ file }) => [file.path, file.text]));
}
