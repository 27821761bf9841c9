import { findNodeAtLocation, parseTree, visit, type Node } from "jsonc-parser";
import type { JsonPath } from "../../common/json.js";
import { positionsIn, stripBom, type Position } from "../../common/text.js";
import { isRecordResponse, parseJson } from "./read.js";

/** Finds where the parts of a lexicon stand in its file. */
export class Positions {
  private readonly text: string;
  private root: Node | undefined;
  private locate?: (offset: number) => Position;
  private readonly members = new Map<Node, Map<unknown, Node | undefined>>();

  constructor(text: string) {
    this.text = stripBom(text);
  }

  /** That of the key, or else of the nearest thing around it that is there. */
  of(path: JsonPath): Position {
    this.root ??= this.findLexicon();
    let node = this.root;
    for (const step of path) {
      const next = node && this.childOf(node, step);
      if (!next) break;
      node = next;
    }
    return this.at((node?.parent?.type === "property" ? node.parent : node)?.offset ?? 0);
  }

  private at(offset: number): Position {
    return (this.locate ??= positionsIn(this.text))(offset);
  }

  private childOf(node: Node, step: string | number): Node | undefined {
    const { type, children = [] } = node;
    if (type === "array") return children[Number(step)];
    // Of a key that is written twice, the last counts.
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

  /** The keys that an object has a second time, which hides the first from every parser. */
  repeatedKeys(): { path: JsonPath; position: Position }[] {
    const repeated: { path: JsonPath; position: Position }[] = [];
    const open: Set<string>[] = [];
    visit(this.text, {
      onObjectBegin: () => void open.push(new Set()),
      onObjectEnd: () => void open.pop(),
      onObjectProperty: (key, offset, _length, _line, _column, pathOfObject) => {
        if (open.at(-1)?.has(key))
          repeated.push({
            path: [...pathOfObject(), key],
            position: this.at(offset),
          });
        open.at(-1)?.add(key);
      },
    });
    return repeated;
  }
}
