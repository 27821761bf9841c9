import { escapeHtml } from "../../generators/docs/escaping.js";

/** Text that is HTML already. Anything else that goes into a page is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

function printed(content: Content): string {
  if (Array.isArray(content)) return content.map(printed).join("");
  if (content instanceof Markup) return content.text;
  return content === false || content === undefined ? "" : escapeHtml(String(content));
}

/** It is not called `html`, since Prettier would then put white space into text that shows it. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, at) => part + printed(contents[at])).join(""));
}
