import type { JsonPath } from "../../../common/json.js";

export type Child = Node | string | false | undefined | Child[];
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], "style" | "children">
>;

function toNodes(child: Child): (Node | string)[] {
  if (Array.isArray(child)) return child.flatMap(toNodes);
  return child ? [child] : [];
}

/** Strings become text, and never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  created.append(...toNodes(children));
  return Object.assign(
    created,
    Object.fromEntries(Object.entries(properties).filter(([, value]) => value !== undefined)),
  );
}

export function setChildren(parent: Element | null, ...children: Child[]): void {
  parent?.replaceChildren(...toNodes(children));
}

export const button = (text: string, id: string, onclick: () => unknown): HTMLButtonElement =>
  element("button", { type: "button", id, onclick }, text);

export function select(
  id: string,
  options: [value: string, label: string][],
  value: string,
  onChange: (value: string) => void,
): HTMLSelectElement {
  const created = element(
    "select",
    { id },
    options.map(([each, label]) => new Option(label, each)),
  );
  return Object.assign(created, { value, onchange: () => onChange(created.value) });
}

/** The id is the same on every render, so that the focus and errors can be restored. */
export const elementId = (path: JsonPath, part = "input"): string =>
  `${part}:${encodeURIComponent(JSON.stringify(path))}`;

export const byId = (id: string): HTMLElement | null => document.getElementById(id);
