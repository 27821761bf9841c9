import { parseTree, type Node } from "jsonc-parser";
import { isObject, serialize, valueAt } from "../../common/json.js";
import { findFirstDifference, getChildNameMap, type NameMap } from "../json-diff.js";
import { detectJsonStyle, isOneLine, printJson, type JsonStyle } from "./json-formatting.js";
import { pairItems, pairKeys } from "./match-keys-and-items.js";

/**
 * A member of the edited object or array. `old` is the member whose position and text it reuses.
 */
interface Member {
  key?: string;
  value: unknown;
  old?: { node: Node; value: unknown };
}

/** Edits valid JSON text so that it holds `value`, keeping as much of the text as possible. */
export function editJson(text: string, value: unknown): string {
  const start = /^\uFEFF*/.exec(text)?.[0].length ?? 0;
  const body = text.slice(start);
  const root = parseTree(body);
  if (!root) return serialize(value as object);
  const edited = new JsonEditor(body, detectJsonStyle(body, root)).rewrite(
    root,
    JSON.parse(body),
    value,
  );
  return text.slice(0, start + root.offset) + edited + body.slice(getEndOffset(root));
}

const getEndOffset = ({ offset, length }: Node): number => offset + length;

class JsonEditor {
  private readonly oneLineCache = new Map<Node, boolean>();

  constructor(
    private readonly text: string,
    private readonly style: JsonStyle,
  ) {}

  rewrite(node: Node, old: unknown, value: unknown, map?: NameMap): string {
    if (JSON.stringify(old) === JSON.stringify(value))
      return this.text.slice(node.offset, getEndOffset(node));
    let members: Member[] = [];
    if (isObject(old) && isObject(value))
      members = pairObjectMembers(node, old, value, map === "properties");
    if (Array.isArray(old) && Array.isArray(value)) members = pairArrayItems(node, old, value);
    if (members.length > 0 && node.children?.length) return this.join(node, members, map);
    return printJson(value, this.style, this.getIndentation(node));
  }

  /** Joins the members with the punctuation and white space that separated the old ones. */
  private join(node: Node, members: Member[], map: NameMap): string {
    const children = node.children ?? [];
    const first = children[0] ?? node;
    const last = children.at(-1) ?? node;
    const opening = this.text.slice(node.offset, first.offset);
    const gaps = children
      .slice(1)
      .map((child, i) => this.text.slice(getEndOffset(children[i] ?? node), child.offset));
    const gapBefore = new Map(gaps.map((gap, i) => [children[i + 1], gap]));
    const padding = opening.slice(1) || (this.style.colon.endsWith(" ") ? " " : "");
    const defaultGap = gaps[0] ?? `,${padding}`;

    const texts = members.map((member, index) => {
      const gap = index === 0 ? opening : (gapBefore.get(member.old?.node) ?? defaultGap);
      return gap + this.printMember(member, last, map);
    });
    return texts.join("") + this.text.slice(getEndOffset(last), getEndOffset(node));
  }

  private printMember({ key, value, old }: Member, sibling: Node, map: NameMap): string {
    if (!old) {
      const siblingValue = sibling.type === "property" ? sibling.children?.[1] : sibling;
      const isCompact =
        isObject(value) &&
        siblingValue?.type === "object" &&
        !!siblingValue.children?.length &&
        isOneLine(this.text, siblingValue);
      const printed = printJson(
        value,
        this.style,
        isCompact ? undefined : this.getIndentation(sibling),
      );
      return key === undefined ? printed : JSON.stringify(key) + this.style.colon + printed;
    }
    if (key === undefined) return this.rewrite(old.node, old.value, value);

    const [name = old.node, content = old.node] = old.node.children ?? [];
    const keyText =
      name.value === key ? this.text.slice(name.offset, getEndOffset(name)) : JSON.stringify(key);
    const colon = this.text.slice(getEndOffset(name), content.offset);
    return keyText + colon + this.rewrite(content, old.value, value, getChildNameMap(key, map));
  }

  /** The indentation of a node's line. Undefined if its container is written on one line. */
  private getIndentation(node: Node): string | undefined {
    const parent = node.parent?.type === "property" ? node.parent.parent : node.parent;
    const container = parent ?? node;
    const isFlat = this.oneLineCache.get(container) ?? isOneLine(this.text, container);
    this.oneLineCache.set(container, isFlat);
    if (isFlat) return undefined;
    let start = node.offset;
    while (start > 0 && !"\r\n".includes(this.text.charAt(start - 1))) start--;
    return /^[ \t]*/.exec(this.text.slice(start, node.offset))?.[0] ?? "";
  }
}

function pairArrayItems({ children = [] }: Node, old: unknown[], items: unknown[]): Member[] {
  return pairItems(old, items).map((index = -1, position) => {
    const node = children[index];
    return { value: items[position], old: node && { node, value: old[index] } };
  });
}

function pairObjectMembers(node: Node, old: object, value: object, isOrdered: boolean): Member[] {
  // If a key is repeated, the last one wins.
  const nodes = new Map(node.children?.map((each) => [String(each.children?.[0]?.value), each]));
  const pairs = pairKeys(old, value);
  const members = Object.entries(value).map(([key, child]: [string, unknown]): Member => {
    const oldKey = pairs.get(key);
    const source = oldKey === undefined ? undefined : nodes.get(oldKey);
    return {
      key,
      value: child,
      old: source && { node: source, value: valueAt(old, oldKey ?? key) },
    };
  });
  // JavaScript moves keys such as "1" to the front, so the parsed order may not be the file's.
  const isReordered = isOrdered && findFirstDifference(Object.keys(old), Object.keys(value));
  return isReordered ? members : sortInFileOrder(members);
}

/** Sorts members as in the file. A new member stays after the one that it follows in the value. */
function sortInFileOrder(members: Member[]): Member[] {
  let position = -1;
  return members
    .map((member) => {
      position = member.old?.node.offset ?? position;
      return { member, at: position };
    })
    .sort((a, b) => a.at - b.at)
    .map(({ member }) => member);
}
