import type { Program } from "@typespec/compiler";
import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import type { Lowered } from "../../emitter/lowered.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { enclosingStatement, scriptOf } from "../../library/syntax.js";
import { describeNeededChange } from "./advice.js";
import { withComments } from "./lists.js";
import { Patcher, STRATEGIES } from "./patcher.js";
import { nameOf, PrintedChange, printedText } from "./printed.js";
import { marginAt, spanOf, startsLine, UnpatchableError } from "./source-edits.js";

/** Ways to change the sources of a program so that one lexicon becomes another. None is proved. */
export class SourceChange {
  private readonly printed: PrintedChange;
  private readonly declarations = new Map<string, Node>();

  /** @param isEditable Whether a file is the user's. */
  constructor(
    private readonly program: Program,
    private readonly lowered: Lowered,
    private readonly current: LexiconDocument,
    private readonly wanted: LexiconDocument,
    private readonly isEditable: (path: string) => boolean,
  ) {
    this.printed = new PrintedChange(program, lowered, current, wanted);
    for (const { nsid, name, type, isExternal, isErrorOnly } of lowered.declarations.values()) {
      if (nsid === current.id && !isExternal && !isErrorOnly && type.node)
        this.declarations.set(name, type.node);
    }
  }

  /** The new text of the files, by path, for each way that there is. The smallest comes first. */
  *attempts(): Generator<Map<string, string>> {
    const tried = new Set<string>();
    for (const strategy of STRATEGIES) {
      const patcher = new Patcher(this.printed, strategy, (node) => this.helperAt(node));
      let texts = new Map<string, string>();
      const isMade = patcher.edits.attempt(() => {
        this.patch(patcher);
        texts = patcher.edits.results();
      });
      const key = JSON.stringify([...texts]);
      if (isMade && !tried.has(key) && [...texts.keys()].every(this.isEditable)) yield texts;
      tried.add(key);
    }
  }

  /** The TypeSpec for someone to put in by hand. */
  advice(): string {
    return describeNeededChange(this.printed, this.declarations);
  }

  private patch(patcher: Patcher): void {
    const { printed, declarations } = this;
    const [first] = declarations.values();
    const namespace = first && enclosingStatement(first);
    if (!first || !namespace) throw new UnpatchableError();
    patcher.patchDeclaration({ ...printed.head, source: namespace });

    const renamed = printed.renames();
    const declared = new Set<Node>();
    let anchor = first;
    for (const name of new Set([
      ...Object.keys(this.wanted.defs),
      ...Object.keys(this.current.defs),
    ])) {
      const { before, after } = printed.defs.get(name) ?? {};
      const source = declarations.get(name);
      anchor = source ?? anchor;
      const start = patcher.used.length;
      if (before && after && source) patcher.patchDeclaration({ before, after, source });
      else if (after && ![...renamed.values()].includes(after))
        addAfter(patcher, anchor, patcher.use(after));
      else if (before && source) removeOrRename(patcher, source, renamed.get(before));
      for (const helper of patcher.used
        .slice(start)
        .flatMap((node) => [...printed.helpersOf(node)])) {
        if (!declared.has(helper)) addAfter(patcher, anchor, printedText(helper));
        declared.add(helper);
      }
    }
    this.removeOrphans(patcher);
  }

  /** The declaration that a node names, unless that is a def, a template or not the user's. */
  private helperAt(node: Node): Node | undefined {
    if (node.kind !== SyntaxKind.TypeReference || node.arguments.length > 0) return undefined;
    const type = this.program.checker.getTypeForNode(node);
    const declaration = this.lowered.declarations.get(type);
    const isDef = declaration && !declaration.isErrorOnly && declaration.exactRef === undefined;
    const isInstance = "templateMapper" in type && type.templateMapper !== undefined;
    const path = type.node && scriptOf(type.node)?.file.path;
    return !isDef && !isInstance && path && this.isEditable(path) ? type.node : undefined;
  }

  /** An error that is no longer listed would become a def. Other helpers may have users elsewhere, and do no harm. */
  private removeOrphans(patcher: Patcher): void {
    const errors = new Set<Node>();
    const visit = (node: Node): void => {
      const helper = this.helperAt(node);
      const type = helper && this.program.checker.getTypeForNode(node);
      if (helper && type && this.lowered.declarations.get(type)?.isErrorOnly) errors.add(helper);
      visitChildren(node, visit);
    };
    patcher.dropped.forEach(visit);
    for (const error of errors) {
      const namespace = enclosingStatement(error);
      const span = namespace?.statements
        ? spanOf(namespace)
        : spanOf(error, 0, spanOf(error).file.text.length);
      const code = patcher.edits
        .preview(span)
        .replace(/"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g, "");
      if (code.split(/\W+/).filter((word) => word === nameOf(error)).length <= 1)
        patcher.remove(error);
    }
  }
}

function addAfter({ edits }: Patcher, anchor: Node, text: string): void {
  const span = withComments(anchor);
  const gap = startsLine(spanOf(anchor)) ? "\n\n" : " ";
  edits.insert(span, span.end, gap + text, marginAt(span.file.text, anchor.pos));
}

function removeOrRename(patcher: Patcher, source: Node, successor: Node | undefined): void {
  if (successor && "id" in source && source.id)
    patcher.edits.replace(spanOf(source.id), nameOf(successor));
  else patcher.remove(source);
}
