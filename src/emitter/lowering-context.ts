import {
  getDirectoryPath,
  getLocationContext,
  type Diagnostic,
  type DiagnosticReport,
  type DiagnosticTarget,
  type Model,
  type Namespace,
  type Operation,
  type Program,
  type Scalar,
  type Type,
  type Union,
} from "@typespec/compiler";
import type { Node, TypeSpecScriptNode } from "@typespec/compiler/ast";
import type { Json } from "../common/json.js";
import type { DefAddress } from "../lexicon/refs.js";
import type { Field, IntegerSchema } from "../lexicon/types.js";
import { getScript } from "../library/ast-helpers.js";
import { $lib, type Messages } from "../library/lib.js";
import { DecoratorUsage } from "./annotations/decorator-usage.js";
import { SourceOrigins } from "./diagnostics/source-origins.js";

const MAX_DEPTH = 100;
const MAX_STEPS = 100_000;

export type DeclaredType = Model | Union | Scalar | Operation;

/** A declaration that is a def, in this project or in an external lexicon. */
export interface Declaration extends DefAddress {
  type: DeclaredType;
  isExternal: boolean;
  /** The ref given in `@external("…")`. */
  exactRef?: string;
  /** It is listed in `@errors`, and so far not used as a type. */
  isErrorOnly?: boolean;
}

/** A namespace that becomes a document. */
export interface LexiconNamespace {
  nsid: string;
  namespace: Namespace;
  declarations: Declaration[];
  /** It declares nothing, not even a helper. */
  isEmpty: boolean;
}

/**
 * An `@extension`. It is applied once its document is complete, since `at` can point anywhere in
 * it.
 */
export interface Extension {
  holder: object;
  key: string;
  value: Json;
  at: string;
  target: DiagnosticTarget;
}

/** Where a type is used. */
export interface UseSite {
  target: DiagnosticTarget;
  /** Parameters cannot be refs, so defs are inlined in them. */
  isParameter?: boolean;
  /** Called if the type includes null. It is set only for an object's property. */
  onNull?: () => void;
}

/** Aborts the lowering of a def that exceeds a limit. The error has already been reported. */
export class LimitExceededError extends Error {}

/** The state of one run of lowering. */
export class Context {
  readonly decorators = new DecoratorUsage();
  readonly origins = new SourceOrigins();
  readonly declarations = new Map<Type, Declaration>();
  readonly extensions: Extension[] = [];
  /** Each `@pointsTo`. They are applied once all the documents are complete. */
  readonly links = new Map<Field, { targets: string[]; nsid: string; target: DiagnosticTarget }>();
  readonly diagnostics: Diagnostic[] = [];
  /** Types that have an error at their declaration, so their uses need not repeat it. */
  readonly rejectedTypes = new Set<Type>();
  /** The lexicon being lowered. */
  nsid = "";
  /** Schemas made from a sized integer, to check once all their limits are known. */
  readonly sizedIntegers: { schema: IntegerSchema; scalar: Scalar; target: DiagnosticTarget }[] =
    [];

  private readonly expanding = new Set<Type>();
  private steps = 0;
  private readonly builtInScripts = new Set<TypeSpecScriptNode | undefined>();

  constructor(readonly program: Program) {
    const libraryNode = program.getGlobalNamespaceType().decoratorDeclarations.get("rec")?.node;
    const libraryFile = libraryNode && getScript(libraryNode)?.file.path;
    for (const script of program.sourceFiles.values()) {
      const isInLibrary =
        libraryFile && getDirectoryPath(script.file.path) === getDirectoryPath(libraryFile);
      if (isInLibrary || getLocationContext(program, script).type === "compiler") {
        this.builtInScripts.add(script);
      }
    }
  }

  /** Returns undefined, so that callers can give up on a node with `return context.report(…)`. */
  report<
    Code extends keyof Messages,
    Id extends keyof Messages[Code] = keyof Messages[Code] & "default",
  >(report: DiagnosticReport<Messages, Code, Id>): undefined {
    this.diagnostics.push($lib.createDiagnostic(report));
  }

  /** Whether the compiler or this library declares a node, rather than the user. */
  isBuiltIn(node: Node | undefined): boolean {
    return node !== undefined && this.builtInScripts.has(getScript(node));
  }

  beginLexicon(nsid: string): void {
    this.nsid = nsid;
    this.steps = 0;
  }

  get isOverStepLimit(): boolean {
    return this.steps > MAX_STEPS;
  }

  /** Counts work, so that inline types that double at each level fail quickly. */
  countSteps(steps: number, target: DiagnosticTarget): void {
    this.steps += steps;
    if (!this.isOverStepLimit) return;
    const format = { limit: MAX_STEPS.toLocaleString("en") };
    this.report({ code: "too-large", messageId: "size", format, target });
    throw new LimitExceededError();
  }

  /** Names a cycle after one of the user's types in it, rather than a built-in such as `Array`. */
  private getCycleName(cycle: Type[]): string {
    const named = cycle.find(
      (each) =>
        (each.kind === "Model" || each.kind === "Union") && each.name && !this.isBuiltIn(each.node),
    );
    const name = named && "name" in named ? named.name : undefined;
    return typeof name === "string" ? name : "This type";
  }

  /**
   * Calls `lower` to inline a type. Reports an error if the type contains itself or nests too
   * deeply.
   */
  expand<T>(type: Type & { name?: unknown }, site: UseSite, lower: () => T): T | undefined {
    const { target } = site;
    if (this.expanding.has(type)) {
      const stack = [...this.expanding];
      const name = this.getCycleName(stack.slice(stack.indexOf(type)));
      return this.report({ code: "inline-cycle", format: { type: name }, target });
    }
    if (this.expanding.size >= MAX_DEPTH) {
      const format = { limit: String(MAX_DEPTH) };
      this.report({ code: "too-large", messageId: "depth", format, target });
      throw new LimitExceededError();
    }
    this.expanding.add(type);
    try {
      return lower();
    } finally {
      this.expanding.delete(type);
    }
  }
}
