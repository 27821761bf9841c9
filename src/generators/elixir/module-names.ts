import { METHOD_PARTS, type MethodPart } from "../../data/find-data-schema.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { getDataSchema, isMethod } from "../../lexicon/types.js";
import { pascalCase, shortenName } from "../identifiers.js";
import { NameRegistry, type StableNamer } from "../stable-names/name-registry.js";
import { NAME_SCOPES } from "./name-scopes.js";

/** A module name becomes a file name and an atom, so it is kept well within 255 bytes. */
export const MAX_MODULE_NAME = 200;

/** Names all lexicons and defs up front, so that any module can refer to any other. */
export class ModuleNames {
  private readonly namer: StableNamer;
  private readonly names = new Map<string, string>();

  /** @param root The module that contains all the others. */
  constructor(
    index: LexiconIndex,
    readonly root: string,
    readonly registry = new NameRegistry(),
  ) {
    this.namer = registry.createNamer(NAME_SCOPES.modules);
    const assign = (key: string, parent: string, name: string): void => {
      this.names.set(key, this.takeChildName(key, parent, name));
    };
    for (const { id } of index.documents) {
      const segments = id.split(".").map((segment) => pascalCase(segment, "N"));
      assign(id, root, segments.join("."));
    }
    for (const { id, defs } of index.documents) {
      if (!defs.main || !isMethod(defs.main)) continue;
      for (const part of METHOD_PARTS) assign(`${id} ${part}`, this.get(id), pascalCase(part, ""));
    }
    for (const { nsid, name, ref, def } of index.defs) {
      if (name !== "main" && getDataSchema(def))
        assign(ref, this.get(nsid), pascalCase(name, "Def"));
    }
  }

  get(ref: string, part?: MethodPart): string {
    return this.names.get(part ? `${ref} ${part}` : ref) ?? "";
  }

  /** The registry stores names without the root module, because the user may change that. */
  stripRoot(module: string): string {
    return module.slice(this.root.length + 1);
  }

  takeChildName(key: string, parent: string, name: string): string {
    const fullName = shortenName(`${parent}.${name}`, MAX_MODULE_NAME).replace(/\.?_(\w+)$/, "X$1");
    const relativeName = this.stripRoot(fullName);
    return `${this.root}.${this.namer.take(key, relativeName, `${relativeName}Def`)}`;
  }
}
