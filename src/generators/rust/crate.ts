import { own } from "../../common/json.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { canonicalRef, fullRef, lastSegmentOf } from "../../lexicon/refs.js";
import { dataOf, isMethod, type Field, type LexiconDocument } from "../../lexicon/types.js";
import { pascalCase } from "../identifiers.js";
import { NameRecord, type StableNamer } from "../names/record.js";
import { NAME_SCOPES } from "./scopes.js";
import { toModuleName } from "./syntax.js";

/** What generated code names without a path, and so must not hide. */
const PRELUDE_NAMES =
  "Box Clone Copy Debug Default Eq Err From Hash Into None Ok Option PartialEq Self Some String Vec".split(
    " ",
  );
const METHOD_TYPES = ["Params", "Input", "Output", "Message", "Error"] as const;
export type MethodType = (typeof METHOD_TYPES)[number];

/** A module: a lexicon, a group of them, or both. */
export class RustModule {
  readonly children = new Map<string, RustModule>();
  readonly moduleNames: StableNamer;
  readonly typeNames: StableNamer;
  readonly methodTypes = new Map<MethodType, string>();
  document?: LexiconDocument;

  constructor(
    readonly path: string[],
    /** The NSID, or the part of one, that it stands for. */
    readonly prefix: string,
    private readonly registry: NameRecord,
  ) {
    this.moduleNames = registry.createNamer(NAME_SCOPES.modules(prefix), ["lex", "xrpc"], "_");
    this.typeNames = registry.createNamer(NAME_SCOPES.types(prefix), PRELUDE_NAMES);
  }

  getOrAddChild(segment: string): RustModule {
    const child =
      this.children.get(segment) ??
      new RustModule(
        [...this.path, this.moduleNames.take(segment, toModuleName(segment))],
        this.prefix ? `${this.prefix}.${segment}` : segment,
        this.registry,
      );
    this.children.set(segment, child);
    return child;
  }

  get descendants(): RustModule[] {
    return [...this.children.values()].flatMap((child) => [child, ...child.descendants]);
  }
}

/** Names every module and def first, so that any can refer to any other. */
export class Crate {
  readonly root: RustModule;
  private readonly modules = new Map<string, RustModule>();
  private readonly byValueRefs = new Map<string, string[]>();
  private readonly typeNames = new Map<string, string>();

  constructor(
    readonly index: LexiconIndex,
    readonly registry = new NameRecord(),
  ) {
    this.root = new RustModule([], "", registry);
    for (const document of index.documents) {
      const module = document.id
        .split(".")
        .reduce((parent, segment) => parent.getOrAddChild(segment), this.root);
      module.document = document;
      this.modules.set(document.id, module);
      this.nameDefs(module, document);
    }
  }

  moduleOf(nsid: string): RustModule {
    return this.modules.get(nsid) ?? this.root;
  }

  /** Undefined for a def that is no type. */
  nameOf(ref: string): string | undefined {
    return this.typeNames.get(ref);
  }

  /** Whether a struct would hold itself through a field, with no list or union in between. */
  isRecursive(holder: string, ref: string): boolean {
    const reached = new Set([ref]);
    for (const each of reached) for (const next of this.getByValueRefs(each)) reached.add(next);
    return reached.has(holder);
  }

  private getByValueRefs(ref: string): string[] {
    const heldBy = (schema: Field, nsid: string): string[] => {
      if (schema.type === "ref") return [canonicalRef(schema.ref, nsid)];
      return schema.type === "object"
        ? Object.values(schema.properties).flatMap((field) => heldBy(field, nsid))
        : [];
    };
    let held = this.byValueRefs.get(ref);
    if (!held) {
      const found = this.index.resolve(ref);
      const data = found && dataOf(found.def);
      this.byValueRefs.set(ref, (held = data ? heldBy(data, found.nsid) : []));
    }
    return held;
  }

  private nameDefs(
    { typeNames, methodTypes }: RustModule,
    { id: nsid, defs }: LexiconDocument,
  ): void {
    if (defs.main && isMethod(defs.main))
      for (const name of METHOD_TYPES)
        methodTypes.set(name, typeNames.take(name, name, `Method${name}`));
    for (const name of new Set(["main", ...Object.keys(defs)])) {
      const def = own(defs, name);
      if (!def || !dataOf(def)) continue;
      const wanted = pascalCase(name === "main" ? lastSegmentOf(nsid) : name, "Def");
      this.typeNames.set(
        fullRef({ nsid, name }),
        typeNames.take(`#${name}`, wanted, `${wanted}${name === "main" ? "Main" : "Def"}`),
      );
    }
  }
}
