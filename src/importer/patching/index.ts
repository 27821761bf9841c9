import type { Program } from "@typespec/compiler";
import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import type { LoweringResult } from "../../emitter/lowered.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { getNamespaceStatement, getScript } from "../../library/syntax.js";
import { formatManualInstructions } from "./advice.js";
import { getSpanWithComments } from "./lists.js";
import { DeclarationPatcher, STRATEGIES } from "./patcher.js";
import { getNodeName, PrintedChange, getDedentedText } from "./printed.js";
import { getIndent, getSpan, startsLine, UnpatchableError } from "./source-edits.js";

/** Ways to change the sources of a program so that one lexicon becomes another. None is proved. */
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

  /** The new text of the files, by path, for each way that there is. The smallest comes first. */
  *attempts(): Generator<Map<string, string>> {
    const tried = new Set<string>();
    for (const strategy of STRATEGIES) {
      const patcher = new DeclarationPatcher(this.printed, strategy, (node) => this.findEditableHelper(node));
      let texts = new Map<string, string>();
      const isMade = patcher.edits.attempt(() => {
        this.patch(patcher);
        texts = patcher.edits.apply();
      });
      const key = JSON.stringify([...texts]);
      if (isMade && !tried.has(key) && [...texts.keys()].every(this.isEditable)) yield texts;
      tried.add(key);
    }
  }

  /** The TypeSpec for someone to put in by hand. */
  advice(): string {
    return formatManualInstructions(this.printed, this.declarations);
  }

  private patch(patcher: DeclarationPatcher): void {
    const { printed, declarations } = this;
    const [first] = declarations.values();
    const namespace = first && getNamespaceStatement(first);
    if (!first || !namespace) throw new UnpatchableError();
    patcher.patchDeclaration({ ...printed.namespace, source: namespace });

    const renamed = printed.findRenames();
    const declared = new Set<Node>();
    let anchor = first;
    for (const name of new Set([
      ...Object.keys(this.desired.defs),
      ...Object.keys(this.current.defs),
    ])) {
      const { before, after } = printed.defs.get(name) ?? {};
      const source = declarations.get(name);
      anchor = source ?? anchor;
      const start = patcher.insertedNodes.length;
      if (before && after && source) patcher.patchDeclaration({ before, after, source });
      else if (after && ![...renamed.values()].includes(after))
        addAfter(patcher, anchor, patcher.usePrinted(after));
      else if (before && source) removeOrRename(patcher, source, renamed.get(before));
      for (const helper of patcher.insertedNodes
        .slice(start)
        .flatMap((node) => [...printed.collectHelpers(node)])) {
        if (!declared.has(helper)) addAfter(patcher, anchor, getDedentedText(helper));
        declared.add(helper);
      }
    }
    this.removeUnusedErrors(patcher);
  }

  /** The declaration that a node names, unless that is a def, a template or not the user's. */
  private findEditableHelper(node: Node): Node | undefined {
    if (node.kind !== SyntaxKind.TypeReference || node.arguments.length > 0) return undefined;
    const type = this.program.checker.getTypeForNode(node);
    const declaration = this.lowered.declarations.get(type);
    const isDef = declaration && !declaration.isErrorOnly && declaration.exactRef === undefined;
    const isInstance = "templateMapper" in type && type.templateMapper !== undefined;
    const path = type.node && getScript(type.node)?.file.path;
    return !isDef && !isInstance && path && this.isEditable(path) ? type.node : undefined;
  }

  /** An error that is no longer listed would become a def. Other helpers may have users elsewhere, and do no harm. */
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
      if (code.split(/\W+/).filter((word) => word === getNodeName(error)).length <= 1)
        patcher.remove(error);
    }
  }
}

function addAfter({ edits }: DeclarationPatcher, anchor: Node, text: string): void {
  const span = getSpanWithComments(anchor);
  const gap = startsLine(getSpan(anchor)) ? "\n\n" : " ";
  edits.insert(span, span.end, gap + text, getIndent(span.file.text, anchor.pos));
}

function removeOrRename(patcher: DeclarationPatcher, source: Node, successor: Node | undefined): void {
  if (successor && "id" in source && source.id)
    patcher.edits.replace(getSpan(source.id), getNodeName(successor));
  else patcher.remove(source);
}
