import { parseRef, toCanonicalRef } from "../../lexicon/refs.js";
import { isDataKind } from "../../lexicon/types.js";
import { quote } from "../../library/ast-helpers.js";
import { toModelName } from "../../library/library-names.js";
import { isWellFormed, type DefEntry, type DefTable } from "../def-declaration-table.js";
import { printPath, type Scope } from "../identifier-table.js";
import { printBlock, printDecorator, printDoc } from "./typespec-syntax.js";

/** The state for printing one namespace: its names, and the helpers declared so far. */
export class NamespacePrinter {
  readonly scope: Scope;
  private readonly helpers: string[] = [];
  private readonly helperNames = new Map<string, string>();

  constructor(
    readonly table: DefTable,
    readonly nsid: string,
    private readonly extensions = new Map<object, string[]>(),
    /** Stubs stand alone, so they refer to nothing. */
    readonly isStandalone = false,
  ) {
    this.scope = table.names.getScope(nsid);
  }

  printBuiltIn(name: string): string {
    return this.table.names.printBuiltIn(this.scope, name);
  }

  getExtensions(node: object): string[] {
    return this.extensions.get(node) ?? [];
  }

  /** Declares a helper, or reuses an identical one. Returns its name. */
  declareHelper(hint: string, suffix: string, print: (name: string) => string): string {
    const key = `${hint} ${print("")}`;
    let name = this.helperNames.get(key);
    if (name === undefined) {
      name = this.table.names.declareHelper(this.scope, hint, suffix);
      this.helperNames.set(key, name);
      this.helpers.push(print(name));
    }
    return name;
  }

  /** The helpers declared since the last call, to go after the def that needed them. */
  takeHelpers(): string[] {
    return this.helpers.splice(0);
  }

  findDef(ref: string): DefEntry | undefined {
    const address = parseRef(ref, this.nsid);
    return isWellFormed(address) && !this.isStandalone ? this.table.get(address) : undefined;
  }

  printDefReference({ scope, identifier }: DefEntry): string {
    return this.table.names.printReference(this.scope, scope, identifier);
  }

  /** Prints a type that compiles to this ref. */
  printRef(ref: string): string {
    const entry = this.findDef(ref);
    return entry && isDataKind(entry.kind)
      ? this.printDefReference(entry)
      : this.printExactRef(ref);
  }

  /** Declares an `@external("…")` helper, for a ref that is malformed or points at the wrong kind. */
  printExactRef(ref: string): string {
    const hint = toModelName(ref.split(/[.#/]/).at(-1) ?? "", "Ref");
    return this.declareHelper(hint, "Ref", (name) => `@external(${quote(ref)})\nmodel ${name} {}`);
  }

  /** Prints a reference to the token whose full ref is `value`, if there is one. */
  printToken(value: string): string | undefined {
    const entry = this.findDef(value);
    const isExact = entry?.kind === "token" && toCanonicalRef(value, this.nsid) === value;
    return isExact ? this.printDefReference(entry) : undefined;
  }

  printNamespace(
    description: string | undefined,
    decorators: string[],
    declarations: string[],
  ): string {
    const id = this.scope.path.join(".") === this.nsid ? undefined : this.nsid;
    const body = printBlock(
      `namespace ${printPath(this.scope.path)} {`,
      declarations.join("\n\n"),
      "}",
    );
    const lines = [
      ...printDoc(description),
      ...decorators,
      ...printDecorator("lexiconId", id),
      body,
    ];
    return `${lines.join("\n")}\n`;
  }
}
