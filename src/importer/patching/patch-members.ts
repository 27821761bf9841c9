import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { editTerminatedList, type DesiredItems } from "./edit-lists.js";
import { getBodySpan, getMembers, type Versions } from "./node-helpers.js";
import { getDedentedText, getNodeName } from "./print-before-and-after.js";
import { UnpatchableError, type SourceEdits } from "./source-edits.js";

/** The part of `DeclarationPatcher` that this module needs. */
export interface MemberPatcher {
  edits: SourceEdits;
  removedNodes: Node[];
  usePrinted(printed: Node): string;
  patchDeclaration(member: Versions): void;
}

/**
 * Patches a model's properties or an operation's parameters. Spreads stay, and their members cannot
 * be changed.
 */
export function patchMembers(patcher: MemberPatcher, versions: Versions, terminator: string): void {
  const oldMembers = indexProperties(versions.before);
  const newMembers = indexProperties(versions.after);
  const sourceMembers = indexProperties(versions.source);
  const oldNames = [...oldMembers.keys()];
  const items = getMembers(versions.source);
  const spreads = items.filter(({ kind }) => kind !== SyntaxKind.ModelProperty);

  const desired: DesiredItems = [];
  for (const [name, after] of newMembers) {
    const before = oldMembers.get(name);
    if (!before) {
      desired.push(patcher.usePrinted(after));
      continue;
    }
    const source = sourceMembers.get(name);
    if (source) patcher.patchDeclaration({ before, after, source });
    else if (getDedentedText(before) !== getDedentedText(after)) throw new UnpatchableError();

    // A member that comes from a spread takes the place of all spreads before the next explicit member.
    const nextExplicit =
      source ??
      oldNames
        .slice(oldNames.indexOf(name))
        .map((each) => sourceMembers.get(each))
        .find(Boolean);
    const firstLater = spreads.findIndex(({ pos }) => pos > (nextExplicit?.pos ?? Infinity));
    desired.push(...spreads.splice(0, firstLater === -1 ? spreads.length : firstLater));
    if (source) desired.push(source);
  }
  for (const name of oldNames.filter((each) => !newMembers.has(each))) {
    const source = sourceMembers.get(name);
    if (!source) throw new UnpatchableError();
    patcher.removedNodes.push(source);
  }
  desired.push(...spreads);
  editTerminatedList(patcher.edits, items, desired, terminator, getBodySpan(versions.source));
}

function indexProperties(node: Node): Map<string, Node> {
  const properties = getMembers(node).filter(({ kind }) => kind === SyntaxKind.ModelProperty);
  return new Map(properties.map((property) => [getNodeName(property), property]));
}
