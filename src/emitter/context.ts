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
import { $lib, type Messages } from "../library/lib.js";
import { getScript } from "../library/syntax.js";
import { DecoratorUsage } from "./annotations/ledger.js";
import { SourceOrigins } from "./findings/origins.js";

const MAX_DEPTH = 100;
const MAX_STEPS = 100_000;

export type DeclaredType = Model | Union | Scalar | Operation;

/** A declaration that is a def, here or in someone else's lexicon. */
export interface Declaration extends DefAddress {
  type: DeclaredType;
  isExternal: boolean;
  /** From `@external("…")`. */
  exactRef?: string;
  /** Listed in `@errors`, and so far not used as a type. */
  isErrorOnly?: boolean;
}

/** A namespace that becomes a document. */
export interface LexiconNamespace {
  nsid: string;
  namespace: Namespace;
  declarations: Declaration[];
  /** It declares nothing of its own, not even a helper. */
  isEmpty: boolean;
}

/** An `@extension`, held back until its document is whole, since `at` can point anywhere in it. */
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
  /** Parameters cannot be refs, so defs are written out in them. */
  isParameter?: boolean;
  /** Called if the type includes null. Only an object's property has one. */
  onNull?: () => void;
}

/** Abandons a def that is past a limit, which has been reported. */
export class LimitExceededError extends Error {}

/** The state of one run of lowering. */
export class LoweringContext {
  readonly decorators = new DecoratorUsage();
  readonly origins = new SourceOrigins();
  readonly declarations = new Map<Type, Declaration>();
  readonly extensions: Extension[] = [];
  /** Each `@pointsTo`, held back until all the documents are whole. */
  readonly links = new Map<Field, { targets: string[]; nsid: string; target: DiagnosticTarget }>();
  readonly diagnostics: Diagnostic[] = [];
  /** Declarations that have an error of their own, which their uses need not repeat. */
  readonly rejectedTypes = new Set<Type>();
  /** The lexicon being lowered. */
  nsid = "";

  private readonly expanding = new Set<Type>();
  /** Schemas made from a sized integer, to check once all their limits are known. */
  readonly sizedIntegers: { schema: IntegerSchema; scalar: Scalar; target: DiagnosticTarget }[] = [];
  private steps = 0;
  private readonly builtInScripts = new Set<TypeSpecScriptNode | undefined>();

  constructor(readonly program: Program) {
    const marker = program.getGlobalNamespaceType().decoratorDeclarations.get("rec")?.node;
    const ownFile = marker && getScript(marker)?.file.path;
    for (const script of program.sourceFiles.values()) {
      const isOurs = ownFile && getDirectoryPath(script.file.path) === getDirectoryPath(ownFile);
      if (isOurs || getLocationContext(program, script).type === "compiler") {
        this.builtInScripts.add(script);
      }
    }
  }

  /** Returns undefined, so that `return context.report(…)` gives up on a node. */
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

  /** Counts work, so that inline types that double at each level end in a quick error. */
  countSteps(steps: number, target: DiagnosticTarget): void {
    this.steps += steps;
    if (!this.isOverStepLimit) return;
    const format = { limit: MAX_STEPS.toLocaleString("en") };
    this.report({ code: "too-large", messageId: "size", format, target });
    throw new LimitExceededError();
  }

  /** The user's own type among those that contain each other, and not the array that holds it. */
  private getCycleName(cycle: Type[]): string {
    const named = cycle.find(
      (each) =>
        (each.kind === "Model" || each.kind === "Union") && each.name && !this.isBuiltIn(each.node),
    );
    const name = named && "name" in named ? named.name : undefined;
    return typeof name === "string" ? name : "This type";
  }

  /** Runs `write` for a type that is written out in place, unless it is inside itself. */
  expand<T>(type: Type & { name?: unknown }, site: UseSite, write: () => T): T | undefined {
    const { target } = site;
    if (this.expanding.has(type)) {
      const name = this.getCycleName([...this.expanding].slice([...this.expanding].indexOf(type)));
      return this.report({ code: "inline-cycle", format: { type: name }, target });
    }
    if (this.expanding.size >= MAX_DEPTH) {
      const format = { limit: String(MAX_DEPTH) };
      this.report({ code: "too-large", messageId: "depth", format, target });
      throw new LimitExceededError();
    }
    this.expanding.add(type);
    try {
      return write();
    } finally {
      this.expanding.delete(type);
    }
  }
}
