import { PARTS, type Part } from "../../data/subject.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { dataOf, isMethod } from "../../lexicon/types.js";
import { pascalCase, shortenName } from "../identifiers.js";
import { NameRecord, type StableNamer } from "../names/record.js";
import { NAME_SCOPES } from "./scopes.js";

/** A module's name becomes that of a file, and an atom, so it is kept well within 255 bytes. */
const MAX_MODULE_NAME = 200;

/** Names every lexicon and def first, so that any can refer to any other. */
export class ModuleNames {
  private readonly namer: StableNamer;
  private readonly names = new Map<string, string>();

  /** @param root The module that all the others are under. */
  constructor(
    index: LexiconIndex,
    readonly root: string,
    readonly registry = new NameRecord(),
  ) {
    this.namer = registry.createNamer(NAME_SCOPES.modules);
    for (const { id } of index.documents)
      this.names.set(
        id,
        this.takeChildName(
          id,
          root,
          id
            .split(".")
            .map((segment) => pascalCase(segment, "N"))
            .join("."),
        ),
      );
    for (const {
      id,
      defs: { main },
    } of index.documents) {
      for (const part of main && isMethod(main) ? PARTS : [])
        this.names.set(
          `${id} ${part}`,
          this.takeChildName(`${id} ${part}`, this.of(id), pascalCase(part, "")),
        );
    }
    for (const { nsid, name, ref, def } of index.defs) {
      if (name !== "main" && dataOf(def))
        this.names.set(ref, this.takeChildName(ref, this.of(nsid), pascalCase(name, "Def")));
    }
  }

  of(ref: string, part?: Part): string {
    return this.names.get(part ? `${ref} ${part}` : ref) ?? "";
  }

  /** The record has names without the top module, which the user may change. */
  stripRoot(module: string): string {
    return module.slice(this.root.length + 1);
  }

  takeChildName(key: string, parent: string, name: string): string {
    const wanted = shortenName(`${parent}.${name}`, MAX_MODULE_NAME).replace(/\.?_(\w+)$/, "X$1");
    const short = this.stripRoot(wanted);
    return `${this.root}.${this.namer.take(key, short, `${short}Def`)}`;
  }
}
