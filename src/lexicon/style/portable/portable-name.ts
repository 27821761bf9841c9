import { show } from "../../json.js";
import { toTypeName } from "../../rules/codegen.js";
import type { StyleRule } from "../rule.js";

export const portableName: StyleRule = {
  name: "portable-name",
  description: "Defs and fields have names that every generator takes.",
  isBreaking: true,
  check({ slot, name, document }) {
    if (slot === "properties")
      return name === "" && "indigo, the Go SDK, refuses a field with no name. Give it one.";
    if (slot !== "defs" || typeof name !== "string") return;
    if (name.includes("."))
      return `indigo, the Go SDK, refuses the def ${show(name)}. Leave the dot out of its name.`;
    return (
      toTypeName(name) === "Record" &&
      document.defs.main?.type === "record" &&
      `@atproto/lex-cli calls a record's own type Record, which the def ${show(name)} clashes with. Rename it.`
    );
  },
};
