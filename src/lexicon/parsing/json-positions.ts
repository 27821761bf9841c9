import { findNodeAtLocation, parseTree, visit, type Node } from "jsonc-parser";
import type { JsonPath } from "../../common/json.js";
import { createPositionLookup, stripBom, type Position } from "../../common/text.js";
import { isRecordResponse, parseJson } from "./parse-lexicon.js";

/** Finds the line and column of each part of a lexicon's JSON file. */
export class JsonPositions {
  private readonly text: string;
  private root: Node | undefined;
  private locate?: (offset: number) => Position;
  private readonly members = new Map<Node, Map<unknown, Node | undefined>>();

  constructor(text: string) {
    this.text = stripBom(text);
  }

  /** Returns the position of the key at a path, or of its nearest existing ancestor. */
  find(path: JsonPath): Position {
    this.root ??= this.findLexicon();
    let node = this.root;
    for (const step of path) {
      const next = node && this.findChild(node, step);
      if (!next) break;
      node = next;
    }
    return this.toPosition((node?.parent?.type === "property" ? node.parent : node)?.offset ?? 0);
  }

  private toPosition(offset: number): Position {
    return (this.locate ??= createPositionLookup(this.text))(offset);
  }

  private findChild(node: Node, step: string | number): Node | undefined {
    const { type, children = [] } = node;
    if (type === "array") return children[Number(step)];
    // If a key is repeated, the last one wins.
    const members =
      this.members.get(node) ??
      new Map(children.map((each) => [each.children?.[0]?.value, each.children?.[1]]));
    this.members.set(node, members);
    return members.get(String(step));
  }

  private findLexicon(): Node | undefined {
    const tree = parseTree(this.text);
    return tree && isRecordResponse(parseJson(this.text))
      ? findNodeAtLocation(tree, ["value"])
      : tree;
  }

  /** Finds keys that an object repeats. The repeat hides the first one from every parser. */
  findDuplicateKeys(): { path: JsonPath; position: Position }[] {
    const duplicates: { path: JsonPath; position: Position }[] = [];
    const keyStack: Set<string>[] = [];
    visit(this.text, {
      onObjectBegin: () => void keyStack.push(new Set()),
      onObjectEnd: () => void keyStack.pop(),
      onObjectProperty: (key, offset, _length, _line, _column, pathOfObject) => {
        if (keyStack.at(-1)?.has(key))
          duplicates.push({
            path: [...pathOfObject(), key],
            position: this.toPosition(offset),
          });
        keyStack.at(-1)?.add(key);
      },
    });
    return duplicates;
  }
}
