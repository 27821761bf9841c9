import { escapeHtml } from "../../common/escape-html.js";

/** Text that is already HTML. Anything else that goes into a page is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

function render(content: Content): string {
  if (Array.isArray(content)) return content.map(render).join("");
  if (content instanceof Markup) return content.text;
  return content === false || content === undefined ? "" : escapeHtml(String(content));
}

/** This tag is not named `html`, because Prettier would then reformat the templates and add visible white space. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + render(contents[index])).join(""));
}
