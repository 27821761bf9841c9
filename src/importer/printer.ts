import { canonicalRef, parseRef } from "../lexicon/refs.js";
import { isDataKind } from "../lexicon/types.js";
import { toModelName } from "../library/names.js";
import { quote } from "../library/syntax.js";
import { isWellFormed, type DefTable, type Entry } from "./def-table.js";
import { printPath, type Scope } from "./names.js";
import { block, decorator, printDoc } from "./text.js";

/** What the printers of one namespace share: its names, and the helpers declared on the way. */
export class Printer {
  readonly scope: Scope;
  private readonly helpers: string[] = [];
  private readonly shared = new Map<string, string>();

  constructor(
    readonly table: DefTable,
    readonly nsid: string,
    private readonly extensions = new Map<object, string[]>(),
    /** Stubs stand alone, so they refer to nothing. */
    readonly isStandalone = false,
  ) {
    this.scope = table.names.scopeOf(nsid);
  }

  builtIn(name: string): string {
    return this.table.names.builtIn(this.scope, name);
  }

  extensionsOf(node: object): string[] {
    return this.extensions.get(node) ?? [];
  }

  /** Declares a helper, or reuses one that reads the same. */
  helper(hint: string, suffix: string, print: (name: string) => string): string {
    const key = `${hint} ${print("")}`;
    let name = this.shared.get(key);
    if (name === undefined) {
      name = this.table.names.declareHelper(this.scope, hint, suffix);
      this.shared.set(key, name);
      this.helpers.push(print(name));
    }
    return name;
  }

  /** The helpers declared since the last call, to go after the def that needed them. */
  takeHelpers(): string[] {
    return this.helpers.splice(0);
  }

  entryOf(ref: string): Entry | undefined {
    const address = parseRef(ref, this.nsid);
    return isWellFormed(address) && !this.isStandalone ? this.table.get(address) : undefined;
  }

  nameOf({ scope, identifier }: Entry): string {
    return this.table.names.reference(this.scope, scope, identifier);
  }

  /** A type that gives this ref. */
  reference(ref: string): string {
    const entry = this.entryOf(ref);
    return entry && isDataKind(entry.kind) ? this.nameOf(entry) : this.exactReference(ref);
  }

  /** For a ref that no name gives: one that is malformed, or that points at the wrong kind. */
  exactReference(ref: string): string {
    const hint = toModelName(ref.split(/[.#/]/).at(-1) ?? "", "Ref");
    return this.helper(hint, "Ref", (name) => `@external(${quote(ref)})\nmodel ${name} {}`);
  }

  /** The token that a string value spells in full, if there is one. */
  token(value: string): string | undefined {
    const entry = this.entryOf(value);
    const isExact = entry?.kind === "token" && canonicalRef(value, this.nsid) === value;
    return isExact ? this.nameOf(entry) : undefined;
  }

  namespace(description: string | undefined, decorators: string[], declarations: string[]): string {
    const id = this.scope.path.join(".") === this.nsid ? undefined : this.nsid;
    const body = block(`namespace ${printPath(this.scope.path)} {`, declarations.join("\n\n"), "}");
    const lines = [...printDoc(description), ...decorators, ...decorator("lexiconId", id), body];
    return `${lines.join("\n")}\n`;
  }
}
