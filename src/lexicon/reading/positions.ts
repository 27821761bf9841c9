import { findNodeAtLocation, parseTree, visit, type Node } from "jsonc-parser";
import type { JsonPath } from "../../common/json.js";
import { positionIn, withoutMark, type Position } from "../../common/text.js";
import { isRecordResponse, parseJson } from "./read.js";

/** Finds where the parts of a lexicon stand in its file. */
export class Positions {
  private readonly text: string;
  private root: Node | undefined;

  constructor(text: string) {
    this.text = withoutMark(text);
  }

  /** That of the key, or else of the nearest thing around it that is there. */
  of(path: JsonPath): Position {
    this.root ??= this.findLexicon();
    let node = this.root;
    for (const step of path) {
      const children = node?.children ?? [];
      // Of a key that is written twice, the last counts.
      const next =
        node?.type === "array"
          ? children[Number(step)]
          : children.findLast((each) => each.children?.[0]?.value === String(step))?.children?.[1];
      if (!next) break;
      node = next;
    }
    return positionIn(
      this.text,
      (node?.parent?.type === "property" ? node.parent : node)?.offset ?? 0,
    );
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
            position: positionIn(this.text, offset),
          });
        open.at(-1)?.add(key);
      },
    });
    return repeated;
  }
}
