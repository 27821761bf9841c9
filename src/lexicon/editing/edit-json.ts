import { parseTree, type Node } from "jsonc-parser";
import { isObject, serialize, valueAt } from "../../common/json.js";
import { firstDifference, nameMapAt, type NameMap } from "../difference.js";
import { isOneLine, printJson, styleOf, type JsonStyle } from "./json-style.js";
import { pairItems, pairKeys } from "./pairing.js";

/** A member of the edited object or array, and the old one whose place and text it takes. */
interface Member {
  key?: string;
  value: unknown;
  old?: { node: Node; value: unknown };
}

/** Changes valid JSON text to hold `value`, and keeps all the text that can stay. */
export function editJson(text: string, value: unknown): string {
  const start = /^\uFEFF*/.exec(text)?.[0].length ?? 0;
  const body = text.slice(start);
  const root = parseTree(body);
  if (!root) return serialize(value as object);
  const edited = new Editor(body, styleOf(body, root)).rewrite(root, JSON.parse(body), value);
  return text.slice(0, start + root.offset) + edited + body.slice(endOf(root));
}

const endOf = ({ offset, length }: Node): number => offset + length;

class Editor {
  private readonly flatness = new Map<Node, boolean>();

  constructor(
    private readonly text: string,
    private readonly style: JsonStyle,
  ) {}

  rewrite(node: Node, old: unknown, value: unknown, map?: NameMap): string {
    if (JSON.stringify(old) === JSON.stringify(value))
      return this.text.slice(node.offset, endOf(node));
    let members: Member[] = [];
    if (isObject(old) && isObject(value))
      members = membersOf(node, old, value, map === "properties");
    if (Array.isArray(old) && Array.isArray(value)) members = itemsOf(node, old, value);
    if (members.length > 0 && node.children?.length) return this.join(node, members, map);
    return printJson(value, this.style, this.marginOf(node));
  }

  /** The members, with the punctuation and white space that the old ones had between them. */
  private join(node: Node, members: Member[], map: NameMap): string {
    const children = node.children ?? [];
    const [first = node, last = node] = [children[0], children.at(-1)];
    const opening = this.text.slice(node.offset, first.offset);
    const gaps = children
      .slice(1)
      .map((child, i) => this.text.slice(endOf(children[i] ?? node), child.offset));
    const gapBefore = new Map(gaps.map((gap, i) => [children[i + 1], gap]));
    const lead = opening.slice(1) || (this.style.colon.endsWith(" ") ? " " : "");
    const usualGap = gaps[0] ?? `,${lead}`;

    const texts = members.map((member, index) => {
      const gap = index === 0 ? opening : (gapBefore.get(member.old?.node) ?? usualGap);
      return gap + this.printMember(member, last, map);
    });
    return texts.join("") + this.text.slice(endOf(last), endOf(node));
  }

  private printMember({ key, value, old }: Member, sibling: Node, map: NameMap): string {
    if (!old) {
      const model = sibling.type === "property" ? sibling.children?.[1] : sibling;
      const isCompact =
        isObject(value) &&
        model?.type === "object" &&
        !!model.children?.length &&
        isOneLine(this.text, model);
      const printed = printJson(value, this.style, isCompact ? undefined : this.marginOf(sibling));
      return key === undefined ? printed : JSON.stringify(key) + this.style.colon + printed;
    }
    if (key === undefined) return this.rewrite(old.node, old.value, value);

    const [name = old.node, content = old.node] = old.node.children ?? [];
    const spelled =
      name.value === key ? this.text.slice(name.offset, endOf(name)) : JSON.stringify(key);
    const colon = this.text.slice(endOf(name), content.offset);
    return spelled + colon + this.rewrite(content, old.value, value, nameMapAt(key, map));
  }

  /** The indentation of a node's line. Undefined inside something that stands on one line. */
  private marginOf(node: Node): string | undefined {
    const holder = node.parent?.type === "property" ? node.parent.parent : node.parent;
    const around = holder ?? node;
    const isFlat = this.flatness.get(around) ?? isOneLine(this.text, around);
    this.flatness.set(around, isFlat);
    if (isFlat) return undefined;
    let start = node.offset;
    while (start > 0 && !"\r\n".includes(this.text.charAt(start - 1))) start--;
    return /^[ \t]*/.exec(this.text.slice(start, node.offset))?.[0] ?? "";
  }
}

function itemsOf({ children = [] }: Node, old: unknown[], items: unknown[]): Member[] {
  return pairItems(old, items).map((index = -1, position) => {
    const node = children[index];
    return { value: items[position], old: node && { node, value: old[index] } };
  });
}

function membersOf(node: Node, old: object, value: object, isOrdered: boolean): Member[] {
  // Of a key that is written twice, the last counts.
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
  // JavaScript puts names such as "1" first, so equal orders need not be that of the file.
  const isReordered = isOrdered && firstDifference(Object.keys(old), Object.keys(value));
  return isReordered ? members : inFileOrder(members);
}

/** A new member goes after the one that it follows in the value. */
function inFileOrder(members: Member[]): Member[] {
  let position = -1;
  return members
    .map((member) => ({ member, at: (position = member.old?.node.offset ?? position) }))
    .sort((a, b) => a.at - b.at)
    .map(({ member }) => member);
}
