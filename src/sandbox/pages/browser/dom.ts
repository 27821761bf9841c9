import type { JsonPath } from "../../../common/json.js";

export type Child = Node | string | false | undefined | Child[];
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], "style" | "children">
>;

const nodesOf = (child: Child): (Node | string)[] =>
  Array.isArray(child) ? child.flatMap(nodesOf) : child ? [child] : [];

/** Strings become text, and never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.append(...nodesOf(children));
  return Object.assign(
    made,
    Object.fromEntries(Object.entries(properties).filter(([, value]) => value !== undefined)),
  );
}

export function fill(parent: Element | null, ...children: Child[]): void {
  parent?.replaceChildren(...nodesOf(children));
}

export const button = (text: string, id: string, onclick: () => unknown): HTMLButtonElement =>
  element("button", { type: "button", id, onclick }, text);

export function select(
  id: string,
  options: [value: string, label: string][],
  value: string,
  onChoice: (value: string) => void,
): HTMLSelectElement {
  const made = element(
    "select",
    { id },
    options.map(([each, label]) => new Option(label, each)),
  );
  return Object.assign(made, { value, onchange: () => onChoice(made.value) });
}

/** The same at each rendering, so that the focus and an error can find their place again. */
export const idOf = (path: JsonPath, part = "input"): string =>
  `${part}:${encodeURIComponent(JSON.stringify(path))}`;

export const byId = (id: string): HTMLElement | null => document.getElementById(id);
