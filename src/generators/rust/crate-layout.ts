import { getOwn } from "../../common/json.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { formatRef, getLastSegment, toCanonicalRef } from "../../lexicon/refs.js";
import { getDataSchema, isMethod, type Field, type LexiconDocument } from "../../lexicon/types.js";
import { pascalCase } from "../identifiers.js";
import { NameRegistry, type StableNamer } from "../stable-names/name-registry.js";
import { NAME_SCOPES } from "./name-scopes.js";
import { toModuleName } from "./print-syntax.js";

/** Names that generated code uses unqualified, so no generated type may shadow them. */
const PRELUDE_NAMES =
  "Box Clone Copy Debug Default Eq Err From Hash Into None Ok Option PartialEq Self Some String Vec".split(
    " ",
  );
const METHOD_TYPES = ["Params", "Input", "Output", "Message", "Error"] as const;
export type MethodType = (typeof METHOD_TYPES)[number];

/** A Rust module, which holds a lexicon, a group of lexicons, or both. */
export class RustModule {
  readonly children = new Map<string, RustModule>();
  readonly moduleNames: StableNamer;
  readonly typeNames: StableNamer;
  readonly methodTypes = new Map<MethodType, string>();
  document?: LexiconDocument;

  constructor(
    readonly path: string[],
    /** The NSID, or the NSID prefix, that the module corresponds to. */
    readonly prefix: string,
    private readonly registry: NameRegistry,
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

function collectByValueRefs(schema: Field, nsid: string): string[] {
  if (schema.type === "ref") return [toCanonicalRef(schema.ref, nsid)];
  if (schema.type !== "object") return [];
  return Object.values(schema.properties).flatMap((field) => collectByValueRefs(field, nsid));
}

/** Names all modules and defs up front, so that any type can refer to any other. */
export class Crate {
  readonly root: RustModule;
  private readonly modules = new Map<string, RustModule>();
  private readonly byValueRefs = new Map<string, string[]>();
  private readonly typeNames = new Map<string, string>();

  constructor(
    readonly index: LexiconIndex,
    readonly registry = new NameRegistry(),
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

  getModule(nsid: string): RustModule {
    return this.modules.get(nsid) ?? this.root;
  }

  /** Returns undefined for a def that has no Rust type. */
  getTypeName(ref: string): string | undefined {
    return this.typeNames.get(ref);
  }

  /** Whether a struct would contain itself through a field, with no list or union in between. */
  isRecursive(ownerRef: string, ref: string): boolean {
    const reached = new Set([ref]);
    for (const each of reached) for (const next of this.getByValueRefs(each)) reached.add(next);
    return reached.has(ownerRef);
  }

  private getByValueRefs(ref: string): string[] {
    let refs = this.byValueRefs.get(ref);
    if (!refs) {
      const found = this.index.resolve(ref);
      const data = found && getDataSchema(found.def);
      refs = data ? collectByValueRefs(data, found.nsid) : [];
      this.byValueRefs.set(ref, refs);
    }
    return refs;
  }

  private nameDefs(
    { typeNames, methodTypes }: RustModule,
    { id: nsid, defs }: LexiconDocument,
  ): void {
    if (defs.main && isMethod(defs.main))
      for (const name of METHOD_TYPES)
        methodTypes.set(name, typeNames.take(name, name, `Method${name}`));
    for (const name of new Set(["main", ...Object.keys(defs)])) {
      const def = getOwn(defs, name);
      if (!def || !getDataSchema(def)) continue;
      const preferred = pascalCase(name === "main" ? getLastSegment(nsid) : name, "Def");
      this.typeNames.set(
        formatRef({ nsid, name }),
        typeNames.take(`#${name}`, preferred, `${preferred}${name === "main" ? "Main" : "Def"}`),
      );
    }
  }
}
