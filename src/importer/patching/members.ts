import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { editTerminatedList, type DesiredItems } from "./lists.js";
import { getBodySpan, getMembers, type Versions } from "./nodes.js";
import { getNodeName, getDedentedText } from "./printed.js";
import { UnpatchableError, type SourceEdits } from "./source-edits.js";

/** What the patching of a model's or an operation's members needs from the rest. */
export interface MemberPatcher {
  edits: SourceEdits;
  dropped: Node[];
  usePrinted(printed: Node): string;
  patchDeclaration(member: Versions): void;
}

/** A spread stays where it is, and what it brings cannot be changed. */
export function patchMembers(
  patcher: MemberPatcher,
  { before, after, source }: Versions,
  mark: string,
): void {
  const byName = (node: Node): Map<string, Node> =>
    new Map(
      getMembers(node)
        .filter(({ kind }) => kind === SyntaxKind.ModelProperty)
        .map((each) => [getNodeName(each), each]),
    );
  const [old, fresh, written] = [byName(before), byName(after), byName(source)];
  const wanted: DesiredItems = [];
  const spreads = getMembers(source).filter(({ kind }) => kind !== SyntaxKind.ModelProperty);
  for (const [name, member] of fresh) {
    const [earlier, own] = [old.get(name), written.get(name)];
    if (!earlier) wanted.push(patcher.usePrinted(member));
    else if (own) patcher.patchDeclaration({ before: earlier, after: member, source: own });
    else if (getDedentedText(earlier) !== getDedentedText(member)) throw new UnpatchableError();
    if (!earlier) continue;
    // One that is brought in stands for the spreads before the next that is written out.
    const next =
      own ??
      [...old.keys()]
        .slice([...old.keys()].indexOf(name))
        .map((each) => written.get(each))
        .find(Boolean);
    const passed = spreads.findIndex(({ pos }) => pos > (next?.pos ?? Infinity));
    wanted.push(
      ...spreads.splice(0, passed === -1 ? spreads.length : passed),
      ...(own ? [own] : []),
    );
  }
  for (const name of [...old.keys()].filter((each) => !fresh.has(each))) {
    const own = written.get(name);
    if (!own) throw new UnpatchableError();
    patcher.dropped.push(own);
  }
  editTerminatedList(
    patcher.edits,
    getMembers(source),
    [...wanted, ...spreads],
    mark,
    getBodySpan(source),
  );
}
