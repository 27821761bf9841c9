import type { Program } from "@typespec/compiler";
import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import type { LoweringResult } from "../../emitter/lowering-result.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { getNamespaceStatement, getScript } from "../../library/ast-helpers.js";
import { DeclarationPatcher, STRATEGIES } from "./declaration-patcher.js";
import { getSpanWithComments } from "./edit-lists.js";
import { formatManualInstructions } from "./manual-instructions.js";
import { getDedentedText, getNodeName, PrintedChange } from "./print-before-and-after.js";
import { getIndent, getSpan, startsLine, UnpatchableError } from "./source-edits.js";

/**
 * Proposes source edits that turn one version of a lexicon into another. The caller must verify
 * them.
 */
export class SourceChange {
  private readonly printed: PrintedChange;
  private readonly declarations = new Map<string, Node>();

  /** @param isEditable Whether a file is the user's. */
  constructor(
    private readonly program: Program,
    private readonly lowered: LoweringResult,
    private readonly current: LexiconDocument,
    private readonly desired: LexiconDocument,
    private readonly isEditable: (path: string) => boolean,
  ) {
    this.printed = new PrintedChange(program, lowered, current, desired);
    for (const { nsid, name, type, isExternal, isErrorOnly } of lowered.declarations.values()) {
      if (nsid === current.id && !isExternal && !isErrorOnly && type.node)
        this.declarations.set(name, type.node);
    }
  }

  /** Yields each candidate as the files' new text by path, smallest change first. */
  *proposeEdits(): Generator<Map<string, string>> {
    const tried = new Set<string>();
    for (const strategy of STRATEGIES) {
      const patcher = new DeclarationPatcher(this.printed, strategy, (node) =>
        this.findEditableHelper(node),
      );
      let texts = new Map<string, string>();
      const isPatched = patcher.edits.attempt(() => {
        this.patch(patcher);
        texts = patcher.edits.apply();
      });
      const key = JSON.stringify([...texts]);
      if (isPatched && !tried.has(key) && [...texts.keys()].every(this.isEditable)) yield texts;
      tried.add(key);
    }
  }

  /** Returns the TypeSpec for the user to apply by hand. */
  getManualInstructions(): string {
    return formatManualInstructions(this.printed, this.declarations);
  }

  private patch(patcher: DeclarationPatcher): void {
    const { printed, declarations } = this;
    const [first] = declarations.values();
    const namespace = first && getNamespaceStatement(first);
    if (!first || !namespace) throw new UnpatchableError();
    patcher.patchDeclaration({ ...printed.namespace, source: namespace });

    const renames = printed.findRenames();
    const renamedDefs = new Set(renames.values());
    const addedHelpers = new Set<Node>();
    const names = new Set([...Object.keys(this.desired.defs), ...Object.keys(this.current.defs)]);
    let anchor = first;
    for (const name of names) {
      const { before, after } = printed.defs.get(name) ?? {};
      const source = declarations.get(name);
      anchor = source ?? anchor;
      const insertedCount = patcher.insertedNodes.length;
      if (before && after && source) {
        patcher.patchDeclaration({ before, after, source });
      } else if (after && !renamedDefs.has(after)) {
        addAfter(patcher, anchor, patcher.usePrinted(after));
      } else if (before && source) {
        removeOrRename(patcher, source, renames.get(before));
      }
      const inserted = patcher.insertedNodes.slice(insertedCount);
      for (const helper of inserted.flatMap((node) => [...printed.collectHelpers(node)])) {
        if (!addedHelpers.has(helper)) addAfter(patcher, anchor, getDedentedText(helper));
        addedHelpers.add(helper);
      }
    }
    this.removeUnusedErrors(patcher);
  }

  /** Finds the declaration that a node names, unless it is a def, a template or not the user's. */
  private findEditableHelper(node: Node): Node | undefined {
    if (node.kind !== SyntaxKind.TypeReference || node.arguments.length > 0) return undefined;
    const type = this.program.checker.getTypeForNode(node);
    const declaration = this.lowered.declarations.get(type);
    const isDef = declaration && !declaration.isErrorOnly && declaration.exactRef === undefined;
    const isInstance = "templateMapper" in type && type.templateMapper !== undefined;
    const path = type.node && getScript(type.node)?.file.path;
    return !isDef && !isInstance && path && this.isEditable(path) ? type.node : undefined;
  }

  /**
   * Removes error models that are no longer listed, since they would become defs. Other helpers are
   * harmless and may be used elsewhere, so they stay.
   */
  private removeUnusedErrors(patcher: DeclarationPatcher): void {
    const errors = new Set<Node>();
    const visit = (node: Node): void => {
      const helper = this.findEditableHelper(node);
      const type = helper && this.program.checker.getTypeForNode(node);
      if (helper && type && this.lowered.declarations.get(type)?.isErrorOnly) errors.add(helper);
      visitChildren(node, visit);
    };
    patcher.removedNodes.forEach(visit);
    for (const error of errors) {
      const namespace = getNamespaceStatement(error);
      const span = namespace?.statements
        ? getSpan(namespace)
        : getSpan(error, 0, getSpan(error).file.text.length);
      const code = patcher.edits
        .preview(span)
        .replace(/"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g, "");
      // One occurrence is the declaration itself.
      const occurrences = code.split(/\W+/).filter((word) => word === getNodeName(error));
      if (occurrences.length <= 1) patcher.remove(error);
    }
  }
}

function addAfter({ edits }: DeclarationPatcher, anchor: Node, text: string): void {
  const span = getSpanWithComments(anchor);
  const gap = startsLine(getSpan(anchor)) ? "\n\n" : " ";
  edits.insert(span, span.end, gap + text, getIndent(span.file.text, anchor.pos));
}

function removeOrRename(
  patcher: DeclarationPatcher,
  source: Node,
  successor: Node | undefined,
): void {
  if (successor && "id" in source && source.id)
    patcher.edits.replace(getSpan(source.id), getNodeName(successor));
  else patcher.remove(source);
}
